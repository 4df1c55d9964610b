"""Experiments: every method of a query family on one seeded workload, timed and counted."""

from wgsdb.tools.experiments.families import FAMILIES
from wgsdb.tools.experiments.papers import reproduce
from wgsdb.tools.experiments.results import Table
from wgsdb.tools.experiments.runner import run
from wgsdb.tools.experiments.settings import Settings
from wgsdb.tools.experiments.workloads import Query

__all__ = ["FAMILIES", "Query", "Settings", "Table", "reproduce", "run"]
