"""Picking the columns that play a part: the ends, weight and kind of an edge, and so on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from wgsdb.arguments import did_you_mean
from wgsdb.io.load.infer.headers import Header, clear_ends, likely_ends, simple, usual
from wgsdb.io.load.job import Load, Pick, Role, flag, shown
from wgsdb.storage.errors import InputError, NotFound
from wgsdb.storage.file.catalog import MAX_COLUMNS

_LISTED = 12
KEYS: dict[Role, tuple[str, ...]] = {"edges": ("source", "target"), "nodes": ("id",)}
# Each other part, and the keyword that names its column.
OTHERS: dict[Role, dict[str, str]] = {
    "edges": {"weight": "weight", "kind": "edge_kind"},
    "nodes": {"kind": "kind", "cost": "cost"},
}
# Every keyword that picks from such a table. Text is no one part, since it may join columns.
PICKS = {role: [*KEYS[role], *OTHERS[role].values()] for role in KEYS}
PICKS["nodes"].append("text")


class MissingColumn(NotFound, InputError):
    """A column that the user named is not in the table."""


def find_column(pick: Pick, headers: Mapping[str, Header]) -> str | None:
    """The column with that name, or nearly that name, or at that position."""
    names, word = list(headers), simple(str(pick))
    for found in (
        [name for name in names if name == pick],
        [name for name in names if headers[name].name == pick],
        [name for name in names if word and simple(headers[name].name) == word],
    ):
        if len(found) == 1 and isinstance(pick, str):
            return found[0]
    if str(pick).isdecimal() and 1 <= int(pick) <= len(names):
        return names[int(pick) - 1]
    return None


def need_column(pick: Pick, headers: Mapping[str, Header], table: str) -> str:
    if (name := find_column(pick, headers)) is None:
        hint = did_you_mean(pick, headers) or f"; its columns are {listed(list(headers))}"
        raise MissingColumn(f"{table} has no column {pick!r}{hint}")
    return name


def listed(names: Sequence[str]) -> str:
    return ", ".join(map(shown, names[:_LISTED])) + (", ..." if len(names) > _LISTED else "")


def check_width(columns: int, table: str) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"{table} has too many names: a database holds at most {MAX_COLUMNS:,} columns"
        )


def claimed(part: str, headers: Mapping[str, Header]) -> str | None:
    return next((name for name, header in headers.items() if header.part == part), None)


def not_edges(table: str) -> InputError:
    return InputError(f"{table} is a table of nodes; give it as {flag('nodes')}")


def pick_keys(load: Load, role: Role, headers: Mapping[str, Header], table: str) -> dict[str, str]:
    """The columns of ids: `source` and `target`, or `id`."""
    keys = {}
    for part in KEYS[role]:
        pick = getattr(load.options, part)
        name = claimed(part, headers) if pick is None else need_column(pick, headers, table)
        if pick is None and sum(header.part == part for header in headers.values()) > 1:
            raise InputError(
                f"{table} has a composite {part}, in several columns; join them into one, or pick "
                f"one with {flag(part)}"
            )
        if name is not None:
            keys[part] = name
    if len(keys) < len(KEYS[role]):
        picks = (getattr(load.options, keyword) for keyword in OTHERS[role].values())
        taken = {*keys.values(), *(find_column(p, headers) for p in picks if p is not None)}
        free = [name for name in headers if name not in taken]
        if role == "edges" and not keys and claimed("id", headers) and not clear_ends(free):
            raise not_edges(table)
        guess = _guess_ends if role == "edges" else _guess_id
        keys = guess(load, free, keys, table)
    if len(set(keys.values())) < len(keys):
        raise InputError(f"{table}: source and target are both the column {keys['source']!r}")
    return {part: keys[part] for part in KEYS[role]}


def _guess_ends(load: Load, free: list[str], keys: dict[str, str], table: str) -> dict[str, str]:
    how = f"name them with {flag('source')} and {flag('target')}"

    def doubt(source: str, target: str) -> None:
        load.note(f"{table}: took {source!r} and {target!r} as the ends of an edge; if not, {how}")

    if not keys and (pair := clear_ends(free)):
        rest = [name for name in free if name not in pair]
        if (rival := clear_ends(rest) or likely_ends(rest)) and rival[0] == free[0]:
            doubt(*pair)
        return dict(zip(KEYS["edges"], pair, strict=True))
    found = {part: name for part in KEYS["edges"] if (name := usual(part, free))} | keys
    if len(found) == 2:
        return found
    others = {usual("weight", free), usual("edge_kind", free), *found.values()}
    plain = [name for name in free if name not in others and not is_row_number(name)]
    if len(plain) == 1 == len(keys):
        return dict.fromkeys(KEYS["edges"], plain[0]) | keys
    pair = None if keys else likely_ends(free)
    if pair is None and (found or len(plain) < 2):
        raise InputError(f"{table}: cannot tell the ends of an edge among {listed(free)}; {how}")
    source, target = pair or plain[:2]
    if pair is None or len(plain) > 3:
        doubt(source, target)
    return {"source": source, "target": target}


def _guess_id(load: Load, free: list[str], keys: dict[str, str], table: str) -> dict[str, str]:
    name = usual("id", free)
    if name is None or simple(name) == "name":
        others = {usual(part, free) for part in ("kind", "text", "cost")}
        plain = [name for name in free if name not in others and not is_row_number(name)]
        if not plain:
            raise InputError(f"{table}: cannot tell the ids among {listed(free)}; use {flag('id')}")
        if name is None or simple(plain[0]).endswith(("id", "code")):
            name = plain[0]
        if len(plain) > 1:
            load.note(f"{table}: took {name!r} as the id of a node; if not, use {flag('id')}")
    return {"id": name}


def is_row_number(name: str) -> bool:
    """Whether the name is that of an edge's own id, or of the index that pandas and R write."""
    words = ("id", "edgeid", "edge", "key", "networkxkey", "suid", "index", "unnamed0", "")
    return name == "column1" or simple(name) in words
