"""A cheapest tree from the subset tables, for a few terminals that lie far apart.

On roads and meshes, where dual ascent is slow and leaves a wide gap, this beats `subsets`.
"""

from libc.stdint cimport uint32_t

from wgsdb.query.core.subset_tables cimport SubsetTables, table, table_bytes
from wgsdb.query.trees.solver.instance cimport Instance, Solution
from wgsdb.storage.containers.vector cimport Vector, u32_vector, u32s


def tables_fit(Instance instance):
    return table_bytes(instance, instance.terminal_count - 1) <= instance.budget.memory_left


def cheapest_by_tables(Instance instance, double limit):
    """A cheapest tree, or None if it costs more than `limit`. No node may have a cost."""
    cdef uint32_t i, count = instance.terminal_count - 1
    cdef uint32_t everything = (1u << count) - 1, root = instance.terminals[count]
    cdef Vector serves = Vector(4, instance.node_count)
    for i in range(count + 1):
        u32s(serves)[instance.terminals[i]] = 1u << i
    cdef SubsetTables tables = SubsetTables(instance, serves, count)
    with nogil:
        tables.fill(limit - instance.offset, True)
    cdef Solution tree = Solution(
        instance, instance.offset + table(tables, everything)[root].distance
    )
    if tree.cost > limit:
        return None
    tree.edges = u32_vector(tables.tree(everything, root))
    return tree
