from collections.abc import Sized

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.pages import Reader

def nearest_points(reader: Reader, point_array: Sized, query_array: Sized) -> Vector: ...
