"""Transactions."""

from __future__ import annotations

import weakref

from wgsdb.handle import Handle
from wgsdb.transaction import Transaction


class Updating(Handle):
    _transaction: weakref.ref[Transaction] | None = None

    def write(self) -> Transaction:
        """Begin a transaction. A `with` block commits it, or rolls it back on an exception.

        There is one writer at a time: a second waits, and then raises `StorageError`.
        Queries never wait, and see only what is committed.
        """
        transaction = Transaction(self._write())
        self._transaction = weakref.ref(transaction)
        return transaction

    def close(self) -> None:
        """Close the handle, and roll back its open transaction.

        Queries under way, and lazy results, finish on their snapshots.
        """
        transaction = self._transaction() if self._transaction else None
        if transaction is not None:
            transaction._end("rolled back when its database was closed")
        super().close()
