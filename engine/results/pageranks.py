"""What `pagerank` returns."""

from collections.abc import Iterable

from wgsdb.records import Id


class PageRanks(dict[Id, float]):
    """A dict of ids to PageRank, highest first.

    `error` is a proven bound on the sum of the errors of all scores, listed or not, and so twice
    a bound on the error of any one. It leaves out the rounding of floats.
    """

    def __init__(self, scores: Iterable[tuple[Id, float]] = (), error: float = 0.0) -> None:
        super().__init__(scores)
        self.error = error
