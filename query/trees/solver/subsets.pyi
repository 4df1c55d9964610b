from wgsdb.query.trees.solver.instance import Instance, Solution

MOST_TERMINALS: int

class TooLarge(Exception): ...

class SubsetSearch:
    bound: float
    def __init__(self, instance: Instance, root: int, limit: float, memory: float) -> None: ...
    def run(self) -> Solution | None: ...
