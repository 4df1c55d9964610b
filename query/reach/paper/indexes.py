"""The three indexes of Qiao and others, which differ in how they store a forest."""

from __future__ import annotations

from types import ModuleType

from wgsdb.query.core.index import IndexJob
from wgsdb.query.reach.index import ReachIndex
from wgsdb.query.reach.method import ReachMethod
from wgsdb.query.reach.paper import balanced, edge, mst
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.pages import Reader


class LevelIndex(ReachIndex):
    """`forests` is the module that has its `estimate` and `store`."""

    distinct = ("bounds",)
    forests: ModuleType

    def build(self, job: IndexJob, bounds: str = "both") -> None:
        from wgsdb.query.reach.paper.level_build import build_levels

        build_levels(job, self.info, bounds, self.forests.estimate, self.forests.store)


class MstIndex(LevelIndex):
    forests = mst

    def lookup(self, reader: Reader, method: str) -> ReachMethod:
        return mst.MstLookup(reader, self, external=method == "external-mst")


class EdgeIndex(LevelIndex):
    forests = edge

    def lookup(self, reader: Reader, method: str) -> ReachMethod:
        return edge.EdgeLookup(reader, self)


class BalancedIndex(LevelIndex):
    forests = balanced

    def build(self, job: IndexJob, bounds: str = "both", offsets_in_memory: bool = False) -> None:
        if offsets_in_memory not in (True, False):
            raise QueryError(f"offsets_in_memory must be True or False, got {offsets_in_memory!r}")
        super().build(job, bounds)

    def lookup(self, reader: Reader, method: str) -> ReachMethod:
        return balanced.BalancedLookup(reader, self)
