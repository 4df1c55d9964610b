"""`Database`: a thin front, made of one class per family of calls."""

import os

from wgsdb.api.batches import Batches
from wgsdb.api.columns import Columns
from wgsdb.api.distances import DistanceQueries
from wgsdb.api.exports import Exports
from wgsdb.api.indexes import Indexing
from wgsdb.api.keyword import KeywordQueries
from wgsdb.api.loads import Loading
from wgsdb.api.lookups import Lookups
from wgsdb.api.neighborhoods import NeighborhoodQueries
from wgsdb.api.paths import PathQueries
from wgsdb.api.places import Places
from wgsdb.api.questions import Questions
from wgsdb.api.reach import ReachQueries
from wgsdb.api.skyline import SkylineQueries
from wgsdb.api.summaries import Summaries
from wgsdb.api.temporal import TemporalQueries
from wgsdb.api.transactions import Updating
from wgsdb.api.trees import TreeQueries
from wgsdb.api.twig import TwigQueries
from wgsdb.api.upkeep import Upkeep
from wgsdb.api.views import Views
from wgsdb.storage.file.lock import WAIT_SECONDS


class Database(
    Batches,
    Lookups,
    Loading,
    Columns,
    Exports,
    Indexing,
    Updating,
    Upkeep,
    Places,
    PathQueries,
    ReachQueries,
    TemporalQueries,
    DistanceQueries,
    NeighborhoodQueries,
    SkylineQueries,
    Summaries,
    TreeQueries,
    KeywordQueries,
    TwigQueries,
    Views,
    Questions,
):
    """One graph in one file. Usable from many threads and processes.

    Each query runs on the snapshot that was the latest when it began.
    """


def open(
    path: str | os.PathLike[str], readonly: bool = False, *, wait: float = WAIT_SECONDS
) -> Database:
    """Open a database, creating the file unless `readonly`.

    A write waits up to `wait` seconds for another writer to finish.
    """
    return Database(path, readonly, wait)
