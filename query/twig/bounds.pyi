from typing import Self, final

from wgsdb.query.core.budget import Reservation
from wgsdb.query.twig.bound_twig import Twig
from wgsdb.query.twig.scope import Scope
from wgsdb.storage.graph.view import Graph

ROW_BYTES: int

@final
class Bounds:
    def __new__(cls, graph: Graph, twig: Twig, scope: Scope, held: Reservation) -> Self: ...
