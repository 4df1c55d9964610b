"""Querying an index that has a minimum spanning forest for each level.

From Qiao and others, "Computing weight constraint reachability in large networks": two nodes
are joined within `[low, high]` exactly when, in the forest of the edges at or above `low`, the
heaviest edge between them is at most `high`. The indexes differ in how they find that edge.

The paper takes the sorted distinct weights to be in memory. Here they are pages like any
others, and are counted apart from the index, as `weights`.
"""

from libc.stdint cimport INT64_MIN

from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.file.meter cimport structure_number
from wgsdb.storage.file.pages cimport Reader, at


cdef class LevelLookup(ReachMethod):
    """A subclass supplies `heaviest`. Forests are numbered from the highest level down."""

    def __init__(self, Reader reader, index):
        info = index.info
        super().__init__(reader, info.on)
        self.weights = reader.array(info.prefix + "/weights")
        self.weights.structure = structure_number("weights")
        self.nodes, self.forests = index.built_nodes(reader), info.meta["forests"]
        self.one_sided = "bounds" in info.options
        self.negated = info.options.get("bounds") == "low"

    cdef int64_t heaviest(self, uint64_t forest, uint32_t s, uint32_t t) except -1 nogil:
        """The rank of the heaviest edge between two different nodes, or NONE if they are apart."""
        raise NotImplementedError

    cdef int joins(self, uint32_t s, uint32_t t, int64_t low, int64_t high) except -1 nogil:
        cdef uint64_t middle, below = 0, stop = self.forests
        cdef int64_t key, rank
        if max(s, t) >= self.nodes:  # It came after the build, and has no edge.
            return 0
        if self.one_sided:  # The last forest is the one that counts edges with no value.
            below = 0 if low == INT64_MIN else self.forests - 1
            if self.negated and low != INT64_MIN:
                high = -low
        else:
            while below < stop:
                middle = (below + stop) // 2
                self.key(middle, &key)
                if key < low:
                    below = middle + 1
                else:
                    stop = middle
        if below == self.forests:
            return 0
        rank = self.heaviest(self.forests - 1 - below, s, t)
        if rank == NONE:
            return 0
        self.key(rank, &key)
        return key <= high

    cdef int key(self, uint64_t rank, int64_t* key) except -1 nogil:
        key[0] = (<const int64_t*>at(self.weights, 8 * rank))[0]
        return 0
