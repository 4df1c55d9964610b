"""What `Database.distances` returns."""

from __future__ import annotations

from collections.abc import ItemsView, Iterator, Mapping, ValuesView
from typing import TYPE_CHECKING, Any

from wgsdb.records import Id
from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.graph.view import Graph

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Distances(Mapping[Id, float]):
    """Each reached node's distance, in no set order. Read-only, and backed by arrays.

    `array` holds the distances as a NumPy array, in the order of iteration.
    """

    def __init__(
        self, graph: Graph, sources: list[int], nodes: Vector, distances: Vector, origins: Vector
    ) -> None:
        import numpy as np

        from wgsdb.storage.graph.interner import Interner

        self._sources = list(map(graph.tables.ids.key, sources))
        self._origins = memoryview(origins).cast("I")
        self._ids = Interner()
        self._ids.copy_some(graph.tables.ids, nodes)
        self.array: NDArray[Any] = np.frombuffer(memoryview(distances), np.float64)
        if graph.integral and len(self.array):
            graph.cost(self.array.max())  # Raises if the farthest is not exact.
            self.array = self.array.astype(np.int64)
        self.array.flags.writeable = False

    def __getitem__(self, id: Id) -> float:
        position = self._ids.find(id)
        if position < 0:
            raise KeyError(id)
        distance: float = self.array.item(position)
        return distance

    def origin(self, node: Id) -> Id:
        """The source that is nearest to a node."""
        position = self._ids.find(node)
        if position < 0:
            raise KeyError(node)
        return self._sources[self._origins[position] if self._origins else 0]

    def __iter__(self) -> Iterator[Id]:
        return map(self._ids.key, range(len(self)))

    def __len__(self) -> int:
        return len(self.array)

    def values(self) -> ValuesView[float]:
        """The distances."""
        return _Values(self)

    def items(self) -> ItemsView[Id, float]:
        """Each node and its distance."""
        return _Items(self)

    def __reduce__(self) -> tuple[Any, ...]:
        if len(self._sources) == 1:
            return dict, (list(self.items()),)
        return _Copy, (dict(self.items()), {node: self.origin(node) for node in self})

    def __repr__(self) -> str:
        return f"<Distances of {len(self):,} nodes>"


class _Copy(dict[Id, float]):
    """What the distances from several sources are in another process."""

    def __init__(self, distances: dict[Id, float], origins: dict[Id, Id]) -> None:
        super().__init__(distances)
        self.origin = origins.__getitem__


class _Values(ValuesView[float]):
    _mapping: Distances

    def __iter__(self) -> Iterator[float]:
        yield from self._mapping.array.tolist()


class _Items(ItemsView[Id, float]):
    _mapping: Distances

    def __iter__(self) -> Iterator[tuple[Id, float]]:
        return zip(self._mapping, self._mapping.values(), strict=True)
