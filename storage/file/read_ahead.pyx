"""One query's reading ahead, so that the disk has many reads in flight rather than one.

Nothing is done until the query has waited for the disk. From then on, kernels announce pages in
rounds, and each round is sent to the system together: first the leaves of the page tree that say
where its pages lie, then the pages. Where the query reads an array densely, the rest of that
window of the array is asked for too.

Invariant: unless the query is a scan, the pages that were asked for on a guess, and are still
unused, are at most a tenth of those that it has fetched.
"""

cimport cython

from wgsdb.storage.containers.intmap cimport NONE, map_entry, map_get
from wgsdb.storage.containers.vector cimport push_u64
from wgsdb.storage.file.oscache cimport add_request, new_requests, send_requests
from wgsdb.storage.file.page_tree cimport (
    HEADER, TreePage, descend, find_node, page_address, value_of, value_size
)

cdef enum:
    # A slow fetch adds this to `slowness` and a quick one takes 1 off, so a lone pause is lost.
    SLOW_FETCH = 8
    COLD = 2 * SLOW_FETCH - 2
    USED_PER_GUESS = 10
    # A window of an array is asked for once so many of its pages are fetched.
    WINDOW = 64
    DENSE = 6
    USED_PER_WINDOW_GUESS = 12  # Which leaves some room for the better guesses of a search.

# Several times what a page from the system's cache takes, and less than any disk.
cdef double SLOW_SECONDS = 15e-6


@cython.final
cdef class ReadAhead:
    def __cinit__(self):
        self.rounds, self.leaves, self.windows = IntMap(), IntMap(), IntMap()
        self.queue, self.requests = Vector(sizeof(uint64_t)), new_requests()

    cdef void note_time(self, double seconds) noexcept nogil:
        """Learn from how long a fetch took whether the file is in the system's cache."""
        self.slowness = self.slowness + SLOW_FETCH if seconds > SLOW_SECONDS else self.slowness - 1
        self.slowness = max(self.slowness, 0)
        self.is_cold = self.slowness >= COLD

    cdef int note_fetch(
        self, const PageTree* tree, const char** pointers, uint64_t key, uint64_t pages
    ) except -1 nogil:
        """After a page was fetched from an array of `pages`, perhaps ask for its window."""
        self.fetched += 1
        if not self.is_cold:
            return 0
        self.unused -= map_get(self.rounds, key) != NONE
        cdef uint64_t page = <uint32_t>key, array = key - page
        cdef uint64_t first = page - page % WINDOW, stop = min(first + WINDOW, pages)
        cdef int64_t missing = 0
        if map_get(self.windows, array + first) != NONE:
            return 0
        for page in range(first, stop):
            missing += pointers[page] == NULL
        if not missing or stop - first - missing < DENSE:
            return 0
        if not self.is_scan and USED_PER_WINDOW_GUESS * (self.unused + missing) > self.fetched:
            return 0
        map_entry(self.windows, array + first)[0] = True
        self.room, self.is_certain = WINDOW, False
        for page in range(first, stop):
            if pointers[page] != NULL:
                continue
            if self.is_scan:  # Which may cover the file, so its pages are not listed one by one.
                push_u64(self.queue, array + page)
            else:
                self.announce(array + page)
        self.send(tree)
        return 0

    cdef int announce(self, uint64_t key) except -1 nogil:
        """Queue a page that was not fetched, if there is room. Returns 1 if it was sent before.

        A page that is on its way takes room too, once a round.
        """
        cdef uint32_t queued = 2 * self.round, seen = queued + 1, last = map_get(self.rounds, key)
        if last == queued or last == seen:
            return last == seen
        if last != NONE or (self.is_scan and is_in_window(self, key)):
            self.unused += last == NONE
            map_entry(self.rounds, key)[0] = seen
            self.room -= 1
            self.pending += 1
            return 1
        if not (self.is_certain or self.is_scan or USED_PER_GUESS * self.unused < self.fetched):
            self.room = 0
        if self.room > 0:
            map_entry(self.rounds, key)[0] = queued
            push_u64(self.queue, key)
            self.room -= 1
            self.pending += 1
            self.unused += 1
        return 0

    cdef int send(self, const PageTree* tree) except -1 nogil:
        """End the round."""
        cdef uint64_t* keys = <uint64_t*>self.queue.data
        cdef Py_ssize_t i, waiting = 0, count = self.queue.size
        cdef uint32_t* leaf_round
        cdef TreePage leaf
        for i in range(count):
            if not descend(tree, keys[i], 1, &leaf):
                continue
            leaf_round = map_entry(self.leaves, leaf.number)
            if leaf_round[0] == NONE:
                leaf_round[0] = self.round
                add_request(self.requests, page_address(tree, leaf.number), tree.page_size)
            if leaf_round[0] == self.round:
                keys[waiting] = keys[i]
                waiting += 1
            else:
                request_value(self, tree, leaf, keys[i])
        send_requests(self.requests)
        for i in range(waiting):
            descend(tree, keys[i], 1, &leaf)
            request_value(self, tree, leaf, keys[i])
        send_requests(self.requests)
        self.queue.size = self.room = 0
        self.round += 1
        return 0


cdef inline bint is_in_window(ReadAhead ahead, uint64_t key) noexcept nogil:
    return map_get(ahead.windows, key - <uint32_t>key % WINDOW) != NONE


cdef inline int request_value(
    ReadAhead ahead, const PageTree* tree, TreePage leaf, uint64_t key
) except -1 nogil:
    cdef const char* node = find_node(tree, leaf, key)
    if node != NULL:
        add_request(
            ahead.requests, value_of(tree, node), min(value_size(node), tree.page_size - HEADER)
        )
    return 0
