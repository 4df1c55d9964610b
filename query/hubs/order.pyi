from wgsdb.query.hubs.pruning import Labelling
from wgsdb.storage.vector import Vector

def extend_order(labelling: Labelling, order: Vector) -> None: ...
