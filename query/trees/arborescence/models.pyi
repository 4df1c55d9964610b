from wgsdb.query.trees.arborescence.instance import PrizeInstance
from wgsdb.query.trees.solver.neighbourhood import Region

def directed_instance(region: Region, groups: list[list[int]], limit: float) -> PrizeInstance: ...
def prize_instance(
    region: Region,
    prizes: list[float],
    tree_cost: float | None,
    integral: bool,
    outside: bool = False,
) -> PrizeInstance: ...
def exit_count(region: Region) -> int: ...
