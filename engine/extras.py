"""Importing an optional library, with an error that names the extra that provides it."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from wgsdb.storage.errors import MissingExtra


def require(module: str, extra: str | None = None) -> Any:
    """The module `module`. `extra` is the extra that has it, if not named as its package is."""
    package = module.partition(".")[0]
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] != package:
            raise  # It is installed, but broken.
        extra = extra or package
        raise MissingExtra(
            f"this needs {package}, which is not installed; it comes with the extra {extra!r}: "
            f'in wgsdb\'s source folder, run pip install ".[{extra}]"',
            name=package,
        ) from None
