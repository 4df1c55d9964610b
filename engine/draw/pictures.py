"""Writing answers to a picture file, in the format that its name gives."""

from __future__ import annotations

import os
from collections.abc import Sequence

from wgsdb.draw import dot, page, svg
from wgsdb.draw.drawable import Drawable
from wgsdb.storage.errors import InputError, StorageError


def write(
    answers: Sequence[Drawable], path: str | os.PathLike[str], overview: str | None = None
) -> None:
    """`overview` is an SVG picture of all the answers, to show before them or in their place."""
    path = os.fspath(path)
    ending = os.path.splitext(path)[1].lower()
    if ending == ".svg":
        picture = overview or svg.render(answers)
    elif ending == ".html":
        picture = page.render(answers, overview)
    elif ending in (".dot", ".gv"):
        picture = dot.render(answers)
    else:
        raise InputError(f"cannot draw to {path!r}: its name must end in .svg, .dot or .html")
    try:
        with open(path, "w", encoding="utf-8", newline="\n") as file:
            file.write(picture)
    except OSError as error:
        raise StorageError(f"cannot write {path}: {error.strerror}") from error
