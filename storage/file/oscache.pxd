from wgsdb.storage.containers.vector cimport Vector


cdef Vector new_requests()
cdef int add_request(Vector requests, const char* start, size_t size) except -1 nogil
cdef int send_requests(Vector requests) except -1 nogil
