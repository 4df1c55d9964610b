"""Answering from labels that `max_distance` cut short: search decides the far pairs."""

from wgsdb.query.core.found import Found
from wgsdb.query.paths.hubs.labels import Labels
from wgsdb.query.paths.shortest import PathFinder
from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.graph.view import Graph


class NearFinder:
    def __init__(self, graph: Graph, labels: Labels) -> None:
        self._graph = graph
        self._labels = labels

    def distance(self, source: int, target: int) -> float:
        distance = self._labels.distance(source, target)
        if distance <= self._labels.max_distance:
            return distance
        return self._search().distance(source, target)

    def distances(self, sources: Vector, targets: Vector) -> Vector:
        found = self._labels.distances(sources, targets)
        starts, ends = memoryview(sources).cast("I"), memoryview(targets).cast("I")
        distances = memoryview(found).cast("d")
        for pair, distance in enumerate(distances):
            if distance > self._labels.max_distance:
                distances[pair] = self._search().distance(starts[pair], ends[pair])
        return found

    def path(self, source: int, target: int) -> Found | None:
        if self._labels.distance(source, target) <= self._labels.max_distance:
            return self._labels.path(source, target)
        return self._search().path(source, target)

    def _search(self) -> PathFinder:
        self._graph.reader.ran("bidirectional")
        return PathFinder(self._graph, True)
