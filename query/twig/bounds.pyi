from wgsdb.query.twig.memory import Account
from wgsdb.query.twig.scope import Scope
from wgsdb.query.twig.shape import Twig
from wgsdb.storage.graph import Graph

ROW_BYTES: int

class Bounds:
    def __init__(self, graph: Graph, twig: Twig, scope: Scope, account: Account) -> None: ...
