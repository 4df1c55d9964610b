from libc.stdint cimport uint32_t

from wgsdb.query.core.search cimport Search
from wgsdb.query.keyword.pool cimport Pool
from wgsdb.storage.containers.vector cimport Vector


cdef Vector distances_from(Pool best, Search search, uint32_t member)
