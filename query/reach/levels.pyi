from wgsdb.query.reach.probe import Probe
from wgsdb.storage.catalog import IndexInfo
from wgsdb.storage.pages import Reader

class LevelIndex(Probe):
    def __init__(self, reader: Reader, index: IndexInfo) -> None: ...
