"""Values of a mixed column as JSON, and back.

What JSON lacks is an object with one key: `$time`, `$bytes`, or `$pairs` for a dict whose keys
are not all plain text.
"""

from __future__ import annotations

import json
from datetime import datetime
from typing import Any


def to_json(value: Any) -> str | None:
    return None if value is None else json.dumps(_tagged(value), ensure_ascii=False)


def from_json(text: str | None) -> Any:
    return None if text is None else json.loads(text, object_hook=_untagged)


def _tagged(value: Any) -> Any:
    if isinstance(value, datetime):
        return {"$time": value.isoformat()}
    if isinstance(value, bytes):
        return {"$bytes": value.hex()}
    if isinstance(value, list | tuple):
        return [_tagged(item) for item in value]
    if not isinstance(value, dict):
        return value
    if all(isinstance(key, str) and not key.startswith("$") for key in value):
        return {key: _tagged(item) for key, item in value.items()}
    return {"$pairs": _tagged(list(value.items()))}


def _untagged(value: dict[str, Any]) -> Any:
    if "$time" in value:
        return datetime.fromisoformat(value["$time"])
    if "$bytes" in value:
        return bytes.fromhex(value["$bytes"])
    return dict(value["$pairs"]) if "$pairs" in value else value
