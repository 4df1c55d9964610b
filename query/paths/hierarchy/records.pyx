"""Reading the hierarchy: a record for each node, with its arcs to nodes that are contracted later.

Those nodes are all its ancestors in the elimination tree, so an arc's head is stored as a depth.
Records are in postorder: a subtree's share pages, and a separator's are side by side.

Invariant: a `Record` is valid until the next `read` of the same side, or the next edit.
"""

cimport cython
from libc.stdint cimport uint64_t

from wgsdb.storage.containers.binary_search cimport lower_bound
from wgsdb.storage.containers.intmap cimport NONE, map_get
from wgsdb.storage.containers.vector cimport u32s
from wgsdb.storage.file.pages cimport PAGE, Reader, at, u32_at


@cython.final
cdef class Records:
    def __cinit__(self, Reader reader, info):
        self.directed, self.width = info.options["directed"], info.meta["width"]
        self.up = self.down = reader.array(info.prefix + "/up")
        if self.directed:
            self.down = reader.array(info.prefix + "/down")
        self.places = reader.array(info.prefix + "/places")
        self.lower = reader.array(info.prefix + "/lower")
        self.nodes, self.height = self.places.size // 4, info.meta["height"]
        self.up_buffer, self.down_buffer = Vector(1), Vector(1)
        self.ours, self.theirs = Vector(4), Vector(4)

    cdef int place_of(self, uint32_t node, uint32_t* place) except -1 nogil:
        """Returns 0 for a node that came after the index was built, and so has no edge."""
        if node < self.nodes:
            place[0] = u32_at(self.places, node)
        return node < self.nodes

    cdef int read_header(self, uint32_t place, Header* header) except -1 nogil:
        return header_at(self.up, place, self.height, header)

    cdef int read(self, uint32_t place, Side side, Record* record) except -1 nogil:
        cdef uint32_t edit = NONE
        if side == UP:
            read_record(self, self.up, self.up_buffer, place, record)
        else:
            read_record(self, self.down, self.down_buffer, place, record)
        if self.edited is not None:
            edit = map_get(self.edited, <uint64_t>place << 1 | (side == DOWN and self.directed))
        if edit != NONE:
            record.weights = self.edits.data + 8 * <size_t>edit
        return 0

    cdef int read_lower(self, const Header* header, Vector out) except -1 nogil:
        """The places (uint32), ascending, of the nodes that have an arc to this one."""
        out.size = 0
        out.reserve(u32_at(self.lower, header.lower))
        out.size = u32_at(self.lower, header.lower)
        return self.lower.copy(4 * (<uint64_t>header.lower + 1), 4 * out.size, out.data)

    cdef int common_lower(self, const Header* a, const Header* b) except -1 nogil:
        """Leave in `ours` the third nodes of the lower triangles of an arc."""
        cdef Py_ssize_t i = 0, j = 0, kept = 0
        cdef uint32_t x, y
        self.read_lower(a, self.ours)
        self.read_lower(b, self.theirs)
        while i < self.ours.size and j < self.theirs.size:
            x, y = u32s(self.ours)[i], u32s(self.theirs)[j]
            u32s(self.ours)[kept] = x
            kept, i, j = kept + (x == y), i + (x <= y), j + (y <= x)
        self.ours.size = kept
        return 0

    cdef int weight(self, uint32_t place, Side side, uint16_t head, double* value) except -1 nogil:
        """Read the weight of an arc that must exist, and return its position in the record."""
        cdef Record record
        self.read(place, side, &record)
        cdef Py_ssize_t arc = lower_bound(record.heads, record.header.count, head, 2)
        if arc == record.header.count or record.heads[arc] != head:
            self.up.damaged("a shortcut is missing")
        value[0] = weight_of(&record, self.width, arc)
        return arc


cdef inline int header_at(
    Array array, uint32_t place, uint32_t height, Header* header
) except -1 nogil:
    cdef uint64_t offset = PLACE_BYTES * <uint64_t>place
    if offset % PAGE + sizeof(Header) <= PAGE:
        header[0] = (<const Header*>at(array, offset))[0]
    else:
        array.copy(offset, sizeof(Header), header)
    if header.depth >= height or header.parent <= place:
        array.damaged("the elimination tree is no tree")
    return 0


cdef inline int read_record(
    Records records, Array array, Vector buffer, uint32_t place, Record* record
) except -1 nogil:
    header_at(array, place, records.height, &record.header)
    cdef uint64_t offset = PLACE_BYTES * <uint64_t>place + sizeof(Header)
    cdef uint64_t size = record.header.count * (records.width + 2)
    if size == 0:
        return 0
    if offset % PAGE + size <= PAGE:
        record.weights = at(array, offset)
    else:
        buffer.reserve(size)
        array.copy(offset, size, buffer.data)
        record.weights = buffer.data
    record.heads = <const uint16_t*>(record.weights + record.header.count * records.width)
    if record.heads[record.header.count - 1] >= record.header.depth:
        array.damaged("a shortcut leads to no ancestor")
    return 0
