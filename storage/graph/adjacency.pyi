from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.ragged import Ragged

OUTGOING: str
INCOMING: str

def adjacency_of(reader: Reader) -> tuple[Ragged, Ragged]: ...
