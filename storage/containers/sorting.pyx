"""The one sort of the kernels: a stable merge sort of (key, item) pairs."""

from libc.stdlib cimport free, malloc

from wgsdb.storage.containers.vector cimport out_of_memory

cdef enum:
    SHORT = 24


cdef int sort_entries(Entry* entries, Py_ssize_t count) except -1 nogil:
    """Sort by ascending key; equal keys keep their order."""
    if count <= SHORT:
        insertion_sort(entries, count)
        return 0
    cdef Entry* spare = <Entry*>malloc(count // 2 * sizeof(Entry))
    if spare == NULL:
        out_of_memory()
    merge_sort(entries, count, spare)
    free(spare)
    return 0


cdef inline void insertion_sort(Entry* entries, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef Entry entry
    for i in range(1, count):
        entry = entries[i]
        j = i
        while j and entries[j - 1].key > entry.key:
            entries[j] = entries[j - 1]
            j -= 1
        entries[j] = entry


cdef void merge_sort(Entry* entries, Py_ssize_t count, Entry* spare) noexcept nogil:
    if count <= SHORT:
        insertion_sort(entries, count)
        return
    cdef Py_ssize_t half = count // 2, left = 0, right = half
    cdef bint take_right
    merge_sort(entries, half, spare)
    merge_sort(entries + half, count - half, spare)
    if entries[half - 1].key <= entries[half].key:
        return
    memcpy(spare, entries, half * sizeof(Entry))
    while left < half and right < count:
        take_right = entries[right].key < spare[left].key
        entries[left + right - half] = (&entries[right] if take_right else &spare[left])[0]
        right += take_right
        left += 1 - take_right
    memcpy(entries + left + right - half, spare + left, (half - left) * sizeof(Entry))


def float_of_key(int64_t key):
    return key_float(key)
