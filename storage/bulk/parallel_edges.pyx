"""Folding parallel edges into one. The others are removed, so every edge keeps its id.

Each edge is chained under one of its ends, and a node's chain is then walked in order of id.
Cost: linear, with 4 bytes per edge and 12 per node.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport isinf, isnan
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uint32_t

from wgsdb.storage.containers.intmap cimport NONE
from wgsdb.storage.containers.vector cimport address
from wgsdb.storage.graph.tables cimport Ends

import numpy as np

from wgsdb.storage.errors import InputError

cdef enum Fold:
    MIN
    MAX
    SUM

ctypedef fused Weight:
    int64_t
    double


cdef struct Chain:
    uint32_t first  # The node's first edge, plus 1.
    uint32_t owner  # The last node whose chain led here, plus 1.
    uint32_t kept  # The edge that is kept between the two.


def merge_parallel(scratch, catalog, ends_array, weight_array, str how):
    """Keep the lightest edge or the heaviest, or the first with the sum. Returns how many go.

    The earlier wins a tie, and an edge with no weight never wins over one that has a weight.
    """
    cdef Ends* ends = <Ends*>address(ends_array)
    cdef void* weights = address(weight_array)
    cdef bint floats = weight_array.dtype == np.float64, directed = catalog.directed
    cdef Fold fold = {"min": MIN, "max": MAX, "sum": SUM}[how]
    cdef Py_ssize_t edge, node, nodes = catalog.node_rows, edges = len(weight_array), merged = 0
    chain_array, next_array = scratch.zeros(3 * nodes, "u4"), scratch.in_order(edges, "u4")
    cdef Chain* chains = <Chain*>address(chain_array)
    cdef uint32_t* next = <uint32_t*>address(next_array)
    cdef Chain* other
    cdef uint32_t loser
    with nogil:
        for edge in range(edges - 1, -1, -1):
            if ends[edge].source != NONE:
                node = ends[edge].source if directed else min(ends[edge].source, ends[edge].target)
                next[edge], chains[node].first = chains[node].first, edge + 1
    for node in range(nodes):
        PyErr_CheckSignals()
        edge = <Py_ssize_t>chains[node].first - 1
        while edge >= 0:
            other = &chains[ends[edge].source ^ ends[edge].target ^ <uint32_t>node]
            if other.owner == node + 1:
                loser = edge
                if (
                    replaces(<double*>weights, other.kept, edge, fold) if floats
                    else replaces(<int64_t*>weights, other.kept, edge, fold)
                ):
                    loser, other.kept = other.kept, edge
                ends[loser] = Ends(NONE, NONE)
                merged += 1
            else:
                other.owner, other.kept = node + 1, edge
            edge = <Py_ssize_t>next[edge] - 1
    return merged


cdef int replaces(Weight* weights, uint32_t kept, uint32_t edge, Fold fold) except -1:
    """Whether `edge` is to be kept instead. The one that goes is given the other's weight."""
    cdef Weight old = weights[kept], new = weights[edge]
    cdef bint wins = not missing(new) and (
        missing(old) or (fold == MIN and new < old) or (fold == MAX and new > old)
    )
    if fold == SUM and not missing(old) and not missing(new):
        if overflows(old, new):
            raise InputError(f"the weights of edge {kept} and its parallels are too large to sum")
        old += new
    weights[kept] = weights[edge] = new if wins else old
    return wins


cdef inline bint missing(Weight weight) noexcept:
    if Weight is double:
        return isnan(weight)
    else:
        return weight == INT64_MIN


cdef inline bint overflows(Weight a, Weight b) noexcept:
    if Weight is double:
        return isinf(a + b)
    else:
        return a > INT64_MAX - b if b > 0 else a <= INT64_MIN - b
