"""A program written against a release keeps working: nothing of its public surface may go."""

import json

import pytest

from support import surface

RELEASES = sorted(surface.FOLDER.glob("*.jsonl"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def release(request):
    return [json.loads(line) for line in request.param.read_text().splitlines()]


def test_names_and_arguments_are_kept(release):
    now, lost = surface.calls(), []
    for name, parameters in (entry for entry in release if isinstance(entry, list)):
        if name not in now:
            lost.append(name)
        elif parameters is not None:
            lost += [f"{name}({key})" for key in _broken(parameters, now[name] or {})]
    assert lost == []


def _broken(old, new):
    for name, (place, default) in old.items():
        if name == "**":  # It may have become typed.
            continue
        new_place, new_default = new.get(name, (None, "gone"))
        free = default in ("any", "'required'") or new_default == "any"
        if (
            name not in new
            or place not in (None, new_place)
            or not (free or default == new_default)
        ):
            yield name
    yield from (name for name in new.keys() - old.keys() if new[name][1] == "'required'")


def test_commands_flags_methods_and_json_keys_are_kept(release):
    assert sorted({entry for entry in release if isinstance(entry, str)} - surface.facts()) == []
