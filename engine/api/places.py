"""Finding nodes by their coordinates."""

from __future__ import annotations

from typing import Any

from wgsdb.handle import Handle
from wgsdb.planning.filters import Params, condition
from wgsdb.storage.errors import QueryError


class Places(Handle):
    def locate(
        self,
        *,
        lat: Any = None,
        lon: Any = None,
        x: Any = None,
        y: Any = None,
        where: str | None = None,
        params: Params = None,
        timeout: float | None = None,
    ) -> Any:
        """The id of the nearest node, by great circle or in the plane; a list of ids for arrays.

        Coordinates are the node columns `lat` and `lon` (or `latitude`, `longitude`, `lng`), or
        `x` and `y`. `where` is a condition over nodes. It reads the coordinates of every node
        into memory, so give many places in one call.
        """
        from wgsdb.planning.places import nearest_nodes

        given = [value is not None for value in (lat, lon, x, y)]
        if given not in ([True, True, False, False], [False, False, True, True]):
            raise QueryError("locate takes lat and lon, or x and y")
        with self._read(timeout) as reader:
            chosen = condition(reader, "where", where, "node", params)
            planar = lat is None
            return nearest_nodes(reader, *((x, y) if planar else (lon, lat)), planar, chosen)
