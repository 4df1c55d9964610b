from wgsdb.query.paths.hubs.pruning import Labelling
from wgsdb.storage.containers.vector import Vector

def extend_order(labelling: Labelling, order: Vector) -> None: ...
