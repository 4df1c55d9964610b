"""Collecting a transaction's changes to sorted lists, so that each list is rewritten once.

The lists hold arcs, sorted by weight and edge, or else nodes, which are treated as arcs of no
weight and no edge.
Cost: 24 bytes a change, and for each list a binary search and a merge from there on.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint32_t, uint64_t

from wgsdb.storage.containers.intmap cimport NONE, IntMap, map_entry, map_get
from wgsdb.storage.containers.sorting cimport Entry, float_key, sort_entries
from wgsdb.storage.containers.vector cimport Vector, push
from wgsdb.storage.edit.lists cimport ListEditor
from wgsdb.storage.graph.adjacency cimport Arc

from wgsdb.storage.errors import CorruptError


cdef struct ArcChange:
    Arc arc
    int sign  # 1 if the list gains the arc, and -1 if it loses it.
    uint32_t earlier  # The change to the same list before this one, or NONE.


@cython.final
cdef class PendingLists:
    cdef ListEditor lists
    cdef Py_ssize_t itemsize
    cdef Vector changes, indexes, order, net, stored, merged
    # Each changed list's last change.
    cdef IntMap latest

    def __cinit__(self, ListEditor lists):
        self.lists, self.itemsize, self.latest = lists, lists.layout.size, IntMap()
        self.changes, self.net = Vector(sizeof(ArcChange)), Vector(sizeof(ArcChange))
        self.indexes, self.order = Vector(sizeof(Entry)), Vector(sizeof(Entry))
        self.stored, self.merged = Vector(self.itemsize), Vector(self.itemsize)

    def change(self, uint32_t index, int sign, uint32_t node, uint32_t edge=0, double weight=0):
        cdef uint32_t* latest = map_entry(self.latest, index)
        if latest[0] == NONE:
            (<Entry*>push(self.indexes)).key = index
        cdef Arc arc = Arc(weight + 0.0, node, edge)
        (<ArcChange*>push(self.changes))[0] = ArcChange(arc, sign, latest[0])
        latest[0] = self.changes.size - 1

    def edges(self, uint32_t index):
        """The edges of a list's arcs, with the changes so far."""
        self.collect(index)
        self.merge(index, 0, self.lists.length(index))
        return [self.arc_at(self.merged, i).edge for i in range(self.merged.size)]

    def write(self):
        """Make the changes. Call it once."""
        cdef const Entry* indexes = <const Entry*>self.indexes.data
        cdef const ArcChange* changes = <const ArcChange*>self.changes.data
        cdef uint64_t start, stop, index
        cdef Py_ssize_t i
        self.merged.size = 0
        for i in range(self.changes.size):
            if changes[i].sign > 0:
                self.append(&changes[i].arc)
        self.lists.make_room(self.merged)
        sort_entries(<Entry*>indexes, self.indexes.size)
        for i in range(self.indexes.size):
            PyErr_CheckSignals()
            index = indexes[i].key
            if self.collect(index):
                changes = <const ArcChange*>self.net.data
                start = self.first_after(index, 0, &changes[0].arc, False)
                stop = self.first_after(index, start, &changes[self.net.size - 1].arc, True)
                self.merge(index, start, stop)
                self.lists.put(index, start, stop, self.merged)
        self.lists.flush()

    cdef Py_ssize_t collect(self, uint32_t index) except -1:
        """Put in `net`, in order, a list's changes that no later one undoes. Returns how many."""
        cdef const ArcChange* changes = <const ArcChange*>self.changes.data
        cdef const ArcChange* change
        cdef uint32_t number = map_get(self.latest, index)
        cdef Py_ssize_t i
        self.order.size = self.net.size = 0
        while number != NONE:
            (<Entry*>push(self.order))[0] = Entry(tie_key(&changes[number].arc), number)
            number = changes[number].earlier
        cdef Entry* order = <Entry*>self.order.data
        sort_entries(order, self.order.size)
        for i in range(self.order.size):
            order[i].key = float_key(changes[order[i].item].arc.weight)
        sort_entries(order, self.order.size)
        # The changes of one arc are now together, and its gains and losses alternate.
        for i in range(self.order.size):
            change = &changes[order[i].item]
            if self.net.size and not precedes(
                &(<ArcChange*>self.net.data)[self.net.size - 1].arc, &change.arc
            ):
                self.net.size -= 1
            else:
                self.net.extend(change, 1)
        return self.net.size

    cdef int64_t first_after(
        self, uint64_t index, uint64_t first, const Arc* arc, bint strictly
    ) except -1:
        """A binary search of a stored list, from `first` on."""
        cdef uint64_t middle, last = self.lists.length(index)
        cdef Arc found
        while first < last:
            middle, self.stored.size = (first + last) // 2, 0
            self.lists.read_into(index, middle, middle + 1, self.stored)
            found = self.arc_at(self.stored, 0)
            if not precedes(arc, &found) if strictly else precedes(&found, arc):
                first = middle + 1
            else:
                last = middle
        return first

    cdef int merge(self, uint64_t index, uint64_t start, uint64_t stop) except -1:
        """Put in `merged` a range of a stored list, with the changes in `net`."""
        cdef const ArcChange* change
        cdef Py_ssize_t i, done = 0
        cdef Arc arc
        self.stored.size = self.merged.size = 0
        self.lists.read_into(index, start, stop, self.stored)
        for i in range(self.net.size):
            change = <const ArcChange*>self.net.data + i
            while done < self.stored.size:
                arc = self.arc_at(self.stored, done)
                if not precedes(&arc, &change.arc):
                    break
                self.append(&arc)
                done += 1
            if change.sign > 0:
                self.append(&change.arc)
            elif done < self.stored.size and not precedes(&change.arc, &arc):
                done += 1
            else:
                raise CorruptError(
                    f"{self.lists.writer.path} is damaged: list {index} of {self.lists.prefix} "
                    f"lacks node {change.arc.node}"
                )
        if done < self.stored.size:
            self.merged.extend(self.stored.data + done * self.itemsize, self.stored.size - done)
        return 0

    cdef inline Arc arc_at(self, Vector items, Py_ssize_t position) noexcept:
        if self.itemsize == sizeof(Arc):
            return (<const Arc*>items.data)[position]
        return Arc(0, (<const uint32_t*>items.data)[position], 0)

    cdef inline int append(self, const Arc* arc) except -1:
        if self.itemsize == sizeof(Arc):
            return self.merged.extend(arc, 1)
        return self.merged.extend(&arc.node, 1)


cdef inline int64_t tie_key(const Arc* arc) noexcept:
    return <int64_t>arc.edge << 32 | arc.node


cdef inline bint precedes(const Arc* a, const Arc* b) noexcept:
    return a.weight < b.weight or (a.weight == b.weight and tie_key(a) < tie_key(b))
