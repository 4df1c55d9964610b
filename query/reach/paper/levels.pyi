from wgsdb.query.core.index import Index
from wgsdb.query.reach.method import ReachMethod
from wgsdb.storage.file.pages import Reader

class LevelLookup(ReachMethod):
    def __init__(self, reader: Reader, index: Index) -> None: ...
