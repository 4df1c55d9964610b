"""Giving parts of a bulk job to a second core."""

from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor, Future
from contextlib import suppress
from typing import Any, TypeVar

T = TypeVar("T")


class Pool(Executor):
    """Threads; or the caller's own, since Python stops its pools when the main thread ends."""

    def __init__(self, threads: int) -> None:
        self._pool: Executor | None = None
        with suppress(RuntimeError):
            from concurrent.futures import ThreadPoolExecutor

            self._pool = ThreadPoolExecutor(threads)

    def submit(self, work: Callable[..., T], /, *arguments: Any, **keywords: Any) -> Future[T]:
        if self._pool is not None:
            try:
                return self._pool.submit(work, *arguments, **keywords)
            except RuntimeError as error:
                if "new futures after interpreter shutdown" not in str(error):
                    raise
            self.shutdown()  # Earlier work comes first.
        future: Future[T] = Future()
        try:
            future.set_result(work(*arguments, **keywords))
        except Exception as error:
            future.set_exception(error)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if self._pool is not None:
            self._pool.shutdown(wait, cancel_futures=cancel_futures)
            self._pool = None


def ahead(items: Iterator[T]) -> Generator[T, None, None]:
    """The items, each made in another thread while those before it are used. None ends them."""
    with Pool(1) as pool:
        coming = [pool.submit(next, items, None) for _ in range(2)]
        while (item := coming.pop(0).result()) is not None:
            coming.append(pool.submit(next, items, None))
            yield item
