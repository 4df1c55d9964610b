from wgsdb.query.keyword.overlap import Overlap

class Bounds:
    def __init__(self, overlap: Overlap) -> None: ...
