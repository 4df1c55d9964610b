"""How pages are keyed and sealed in LMDB.

A value is a payload followed by its XXH3 checksum, which is seeded with the key, so that
a page found under the wrong key fails its check too.
"""

from xxhash import xxh3_64_intdigest

# With the checksum and LMDB's header this fills one 4 KiB page, and it has many divisors:
# an item whose size divides it never straddles two pages.
PAGE_BYTES = 4032
CHECKSUM_BYTES = 8
CATALOG_KEY = bytes(8)


def page_key(array: int, page: int) -> bytes:
    """The LMDB key of a page. Big-endian, so that an array's pages are adjacent."""
    return (array << 32 | page).to_bytes(8, "big")


def _checksum(key: bytes, payload: bytes | bytearray | memoryview) -> bytes:
    return xxh3_64_intdigest(payload, int.from_bytes(key, "big")).to_bytes(CHECKSUM_BYTES, "little")


def seal(key: bytes, payload: bytes | bytearray | memoryview) -> bytes:
    """The value to store under `key`."""
    return b"".join((payload, _checksum(key, payload)))


def is_intact(key: bytes, value: bytes | memoryview) -> bool:
    """Whether `value` is what `seal` made for `key`."""
    return value[-CHECKSUM_BYTES:] == _checksum(key, value[:-CHECKSUM_BYTES])
