"""The public surface of a release, as facts that every later release must keep.

To pin a release, run `python -m support.surface` in `tests/` with that release installed.
"""

import dataclasses
import inspect
import json
import sys
import tempfile
import typing
from importlib import import_module
from pathlib import Path

import click

import wgsdb
from support.shell import run

FOLDER = Path(__file__).resolve().parent.parent / "releases"
MODULES = {
    "wgsdb": wgsdb.__all__,
    "wgsdb.display": None,
    "wgsdb.tools.cli": ["main"],
    "wgsdb.tools.experiments": None,
    "wgsdb.tools.generate": ["generate", "Recipe"],
    "wgsdb.tools.bench.__main__": [],
    "wgsdb.tools.stress.__main__": [],
}
# Run in this order on the demo's graph. `@` stands for a scratch folder.
JSON_COMMANDS = [
    "index span",
    "index hubs",
    "info",
    "node London",
    "edges London",
    "reach London Rome --high 180 --io --buffer-pages 4",
    "bottleneck London Rome",
    "component London",
    "components",
    "distance London Rome",
    "path London Rome",
    "paths London Rome -k 2",
    "nearest London -k 2",
    "skyline Paris Vienna",
    "connect London Rome Vienna",
    "search vermeer klimt -k 1",
    "tradeoffs vermeer klimt",
    "find vermeer",
    "match museum/painting -k 1",
    "export @/out.csv",
    "load @/more.csv",
    "add node Atlantis",
    "add edge Atlantis London 5",
    "update node Atlantis --text sunk",
    "remove node Atlantis",
    "index --refresh",
    "check",
    "backup @/copy.wgs",
    "vacuum",
]


def calls():
    """Each public function, class and method, with its parameters, or None for other names."""
    found = {}
    for module_name, names in MODULES.items():
        module = import_module(module_name)
        found[module_name] = None
        if names is None:
            names = getattr(module, "__all__", None) or [
                name
                for name, thing in vars(module).items()
                if name[0] != "_" and getattr(thing, "__module__", None) == module_name
            ]
        for name in names:
            thing = getattr(module, name)
            found[f"{module_name}.{name}"] = _parameters(thing)
            if inspect.isclass(thing):
                found |= {f"{module_name}.{name}.{key}": v for key, v in _members(thing).items()}
    return found


def _members(kind):
    members = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("wgsdb"):
            members |= {
                name: _parameters(member)
                for name, member in vars(base).items()
                if name[0] != "_" or (name[:2] == "__" and _is_protocol(name, member))
            }
        if base.__module__ == "builtins" or base.__name__ in wgsdb.__all__:
            members[f"is a {base.__name__}"] = None
    if dataclasses.is_dataclass(kind):
        members |= {f.name: None for f in dataclasses.fields(kind) if f.name[0] != "_"}
    return members


def _is_protocol(name, member):
    inner = ("__init__", "__post_init__", "__getstate__", "__new__", "__getnewargs__")
    return inspect.isfunction(member) and name not in inner


def _parameters(thing):
    """`{name: [place, default]}`. Keywords have no place, and those of `**filters` no default."""
    # Only queries make these, from arguments that are no business of a user's.
    is_internal = thing in (wgsdb.Ranked, wgsdb.Distances, wgsdb.Transaction, wgsdb.Results)
    is_class = inspect.isclass(thing) and not issubclass(thing, Exception) and not is_internal
    if not (inspect.isfunction(thing) or is_class):
        return None
    found = {}
    for place, (name, parameter) in enumerate(inspect.signature(thing).parameters.items()):
        if parameter.kind is parameter.VAR_KEYWORD:
            found |= {key: [None, "any"] for key in _typed_keywords(thing, parameter)} or {
                "**": [None, "any"]
            }
        else:
            default = "required" if parameter.default is parameter.empty else parameter.default
            shown = default.__name__ if callable(default) else repr(default)
            found[name] = [None if parameter.kind is parameter.KEYWORD_ONLY else place, shown]
    return found


def _typed_keywords(function, parameter):
    if not str(parameter.annotation).startswith(("Unpack[", "typing.Unpack[")):
        return []
    annotation = parameter.annotation
    if isinstance(annotation, str):
        return list(function.__globals__[annotation[len("Unpack[") : -1]].__annotations__)
    return list(typing.get_args(annotation)[0].__annotations__)


def shell_facts(find_command, names):
    """The commands, their arguments in order, and their flags with the values that each takes."""
    for name in names:
        yield f"command {name}"
        command = find_command(name)
        arguments = [param for param in command.params if isinstance(param, click.Argument)]
        yield from (f"command {name}: argument {place}" for place in range(len(arguments)))
        for flag, option in command.flags().items():
            yield f"command {name}: {flag} takes {0 if option.is_flag else option.nargs}"
            choices = getattr(option.type, "choices", ())
            yield from (f"command {name}: {flag} {choice}" for choice in choices)
    for query in dir(wgsdb.Database):
        try:
            yield from (f"method of {query}: {method}" for method in wgsdb.methods(query))
        except wgsdb.QueryError:
            continue


def json_facts():
    """The keys that each command prints under `--json`."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "demo.wgs")
        Path(folder, "more.csv").write_text("source,target,minutes\nLondon,Oxford,60\n")
        assert run("demo", "--save", file).status == 0
        for line in JSON_COMMANDS:
            outcome = run(file, *(word.replace("@", folder) for word in line.split()), "--json")
            assert outcome.status == 0, f"{line}: {outcome.err}"
            yield from (f"json of {line}: {key}" for key in _keys(json.loads(outcome.out), ""))


def _keys(value, prefix):
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, f"{prefix}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{prefix}.{key}"
            yield from _keys(item, f"{prefix}.{key}")


def facts():
    dispatch = sys.modules[wgsdb.tools.cli.execute.__module__]
    return {*shell_facts(dispatch.find_command, dispatch.NAMES), *json_facts()}


if __name__ == "__main__":
    lines = [json.dumps(entry) for entry in (*sorted(calls().items()), *sorted(facts()))]
    (FOLDER / f"{wgsdb.__version__}.jsonl").write_text("\n".join(lines) + "\n")
