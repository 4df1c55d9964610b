"""MST-Index and External-MST, the baselines of Qiao and others: the forests as they are.

`PREFIX/branches` holds a `UpEdge` for each forest and node. MST-Index climbs from both nodes
in place. External-MST first copies the whole forest into memory.
Cost: O(n) a query at worst, and always for External-MST.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.query.reach.paper.levels cimport LevelLookup, UpEdge
from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport Vector
from wgsdb.storage.file.pages cimport Array, Reader, at, tick


cdef class MstLookup(LevelLookup):
    cdef Array branches
    cdef Vector fetched

    def __init__(self, Reader reader, index, bint external=False):
        super().__init__(reader, index)
        self.branches = reader.array(index.info.prefix + "/branches")
        if external:
            self.fetched = Vector(sizeof(UpEdge), self.nodes)

    cdef int64_t heaviest(self, uint64_t forest, uint32_t s, uint32_t t) except -1 nogil:
        cdef uint64_t size = self.nodes * sizeof(UpEdge)
        cdef uint32_t rank = 0
        if self.fetched is not None:
            tick(self.reader, self.nodes // 16)
            self.branches.copy(forest * size, size, self.fetched.data)
        cdef const UpEdge* deeper = self.branch(forest, s)
        cdef const UpEdge* other = self.branch(forest, t)
        while deeper != other:
            tick(self.reader, 1)
            if deeper.depth < other.depth:
                deeper, other = other, deeper
            if deeper.parent == NONE:
                return NONE
            rank = max(rank, deeper.weight)
            if self.branch(forest, deeper.parent).depth >= deeper.depth:
                self.branches.damaged("a branch leads downward")
            deeper = self.branch(forest, deeper.parent)
        return rank

    cdef inline const UpEdge* branch(self, uint64_t forest, uint32_t node) except NULL nogil:
        if node >= self.nodes:
            self.branches.damaged("a branch leads to no node")
        if self.fetched is not None:
            return <const UpEdge*>self.fetched.data + node
        return <const UpEdge*>at(self.branches, (forest * self.nodes + node) * sizeof(UpEdge))


def estimate(nodes, edges):
    return nodes * sizeof(UpEdge)


def store(writer, prefix, forest):
    writer.append(prefix + "/branches", forest.rooted()[0].view("uint8"))
