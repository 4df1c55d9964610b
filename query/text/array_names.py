"""Where the keyword index lies.

A posting is a uint64: a node's number in the high half, and a word's position in its text
in the low half. A word's postings are those in exactly one of its two lists, which ascend.
"""

from wgsdb.storage.errors import StorageError
from wgsdb.storage.file.catalog import Catalog

# Of these arrays and of how text is split into words. It is kept in `catalog.meta[INDEX]`.
VERSION = 1
INDEX = "keyword"
# A dictionary of words.
WORDS = "keyword/words"
# The numbers (uint32) of the first so many words, in the order of their UTF-8 bytes.
ORDER = "keyword/order"
# Ragged lists by word: its postings as they once were, and those added or removed since.
POSTINGS, CHANGES = "keyword/postings", "keyword/changes"


def check_version(catalog: Catalog) -> None:
    version = catalog.meta.get(INDEX, VERSION)
    if version != VERSION:
        raise StorageError(
            f"the keyword index has version {version}, and this wgsdb reads version {VERSION}; "
            "upgrade wgsdb"
        )
