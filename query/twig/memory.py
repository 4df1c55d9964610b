"""Counting a query's working memory, so that it is refused before the machine runs out."""

from __future__ import annotations

from typing import NoReturn

from wgsdb.storage.errors import QueryError

DEFAULT_LIMIT = 1 << 30


class Allowance:
    """The bytes that one query may hold at once."""

    def __init__(self, limit: int) -> None:
        self.limit = self.left = limit


class Account:
    """What one part of a query holds. It goes back to the allowance with the account."""

    def __init__(self, allowance: Allowance) -> None:
        self._allowance = allowance
        self._held = 0

    def __del__(self) -> None:
        self._allowance.left += self._held

    def add(self, size: int) -> None:
        self._held += size
        self._allowance.left -= size
        if self._allowance.left < 0:
            self.refuse()

    def refuse(self) -> NoReturn:
        raise QueryError(
            f"this twig needs more than the limit of {self._allowance.limit:,} bytes of memory; "
            "add a test to a step, set max_hops, ask for fewer answers, or raise max_memory"
        )
