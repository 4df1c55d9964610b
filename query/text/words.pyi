from collections.abc import Iterator
from typing import final

from wgsdb.storage.containers.vector import Vector
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.dictionary import Dictionary

@final
class Batch:
    data: Vector
    offsets: Vector
    postings: Vector
    def digest(self, words: Dictionary) -> int: ...
    def words(self) -> list[str]: ...

def words_of(text: object) -> list[str]: ...
def read_batches(reader: Reader) -> Iterator[tuple[int, Batch]]: ...
