"""Which columns of nodes are their coordinates."""

from __future__ import annotations

from collections.abc import Iterable

# The usual names, in any case: first east and then north.
GEOGRAPHIC = (
    ("lon", "lng", "long", "longitude", "stop_lon"),
    ("lat", "latitude", "stop_lat"),
)
PLANAR = ("x",), ("y",)
COORDINATES = frozenset(name for names in GEOGRAPHIC + PLANAR for name in names)


def coordinate_names(columns: Iterable[str], planar: bool = False) -> tuple[str, str] | None:
    """The columns of longitude and latitude, or if `planar` of x and y."""
    spelled = {column.casefold(): column for column in columns}
    east, north = (
        next((spelled[name] for name in names if name in spelled), None)
        for names in (PLANAR if planar else GEOGRAPHIC)
    )
    return None if east is None or north is None else (east, north)
