"""The graph as GeoJSON (RFC 7946): a point for each node, and a straight line for each edge.

It keeps the nodes' positions in memory. A node without one, and its edges, have no geometry.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from wgsdb.coordinates import coordinate_names
from wgsdb.display import jsonable
from wgsdb.io.export.arrow_batches import OutputGraph, OutputTable
from wgsdb.storage.errors import InputError
from wgsdb.storage.progress import Progress


def geojson_lines(graph: OutputGraph, progress: Progress) -> Iterator[str]:
    yield '{"type": "FeatureCollection", "features": ['
    for count, feature in enumerate(_features(graph, progress)):
        yield f"{',' if count else ''}\n{json.dumps(jsonable(feature), ensure_ascii=False)}"
    yield "\n]}\n"


def _features(graph: OutputGraph, progress: Progress) -> Iterator[dict[str, Any]]:
    nodes, edges, places = graph.table("nodes"), graph.table("edges"), {}
    numeric = [f.attribute for f in nodes.fields if f.attribute and f.type in ("int", "float")]
    names = coordinate_names(numeric) or coordinate_names(numeric, planar=True)
    if names is None and graph.nodes:
        raise InputError("GeoJSON needs nodes with coordinates: lat and lon, or x and y")
    for ids, attrs in nodes.records(progress):
        place = [attrs.get(name) for name in names or ()]
        if all(jsonable(value) is not None for value in place):
            places[ids[0]] = place
        yield _feature(nodes, ids, attrs, "Point", places.get(ids[0]))
    for ids, attrs in edges.records(progress):
        line = [places.get(id) for id in ids]
        yield _feature(edges, ids, attrs, "LineString", line if all(line) else None)


def _feature(
    table: OutputTable, ids: list[Any], attrs: dict[str, Any], shape: str, coordinates: Any
) -> dict[str, Any]:
    properties = {field.name: id for field, id in zip(table.fields, ids, strict=False)}
    properties |= {f.name: attrs[f.attribute] for f in table.fields if f.attribute in attrs}
    geometry = None if coordinates is None else {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
