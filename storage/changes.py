"""What a writer has done to the graph, noted so that the indexes can follow in the same commit.

Only what the catalogs before and after do not show is noted. New nodes and edges are the rows
between their counts, and values are read from the two states.
"""

from collections import defaultdict
from dataclasses import dataclass, field


@dataclass
class Changes:
    # For each column, the rows that were there before and have been set in place.
    rows: defaultdict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    # The edges that were there before and have been removed in place.
    removed_edges: set[int] = field(default_factory=set)
    # The columns that were computed anew as a whole.
    replaced: set[str] = field(default_factory=set)
    # Whether a load wrote the whole graph again. Any row may then differ, and none is noted.
    rewritten: bool = False
