"""wgsdb: an embedded, disk-resident database for weighted graphs."""

from wgsdb import display
from wgsdb.answers import Answer, Path
from wgsdb.api.exchanging import Adjacency
from wgsdb.api.keyword import Subgraph
from wgsdb.api.trees import Tree
from wgsdb.batch import Results
from wgsdb.choices import methods
from wgsdb.database import Database, open
from wgsdb.distances import Distances
from wgsdb.extras import MissingExtra
from wgsdb.match import Match
from wgsdb.measure import IO
from wgsdb.ranked import Ranked
from wgsdb.records import Edge, Id, Node
from wgsdb.report import LoadReport
from wgsdb.skylines import IntervalPath, IntervalTree, skyline_union
from wgsdb.storage.errors import (
    CorruptError,
    Error,
    InputError,
    NotFound,
    QueryError,
    StorageError,
    Timeout,
)
from wgsdb.transaction import Transaction

__version__ = "0.1.0"

__all__ = [
    "IO",
    "Adjacency",
    "Answer",
    "CorruptError",
    "Database",
    "Distances",
    "Edge",
    "Error",
    "Id",
    "InputError",
    "IntervalPath",
    "IntervalTree",
    "LoadReport",
    "Match",
    "MissingExtra",
    "Node",
    "NotFound",
    "Path",
    "QueryError",
    "Ranked",
    "Results",
    "StorageError",
    "Subgraph",
    "Timeout",
    "Transaction",
    "Tree",
    "display",
    "methods",
    "open",
    "skyline_union",
]
