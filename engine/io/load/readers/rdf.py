"""N-Triples and Turtle: resources are nodes, literals their text, and predicates kinds of edge.

A graph is a set of triples, so one that is given again, or is stored already, adds nothing.
A subject's literals may lie anywhere in the file, so they are brought together in a temporary
SQLite table. Memory holds only the names of predicates, classes and blank nodes.
"""

from __future__ import annotations

import codecs
import functools
import itertools
import os
import re
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any
from urllib.parse import quote

import numpy as np
import pyarrow as pa

from wgsdb.extras import require
from wgsdb.io.load.infer.notation import Cells
from wgsdb.io.load.job import Load
from wgsdb.io.load.rows import BATCH_ROWS, Rows
from wgsdb.io.load.source import Source
from wgsdb.io.load.table import SOURCE, TARGET
from wgsdb.storage.bulk.arrow import intern
from wgsdb.storage.errors import InputError, StorageError
from wgsdb.storage.file.catalog import EDGE_KIND, NODE_KIND, TEXT
from wgsdb.storage.file.environment import translated
from wgsdb.storage.graph.columns import Column
from wgsdb.storage.graph.interner import Interner
from wgsdb.storage.graph.tables import tables_of
from wgsdb.storage.graph.view import Graph

_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
# How many subjects' stored triples are held in memory.
_SUBJECTS_KEPT = 4096


class _ShortNames(dict[str, str]):
    """The last part of each IRI; all of it where another has taken that."""

    def __init__(self, load: Load, key: str) -> None:
        """They are kept in the catalog under `key`, so that every load names an IRI alike."""
        super().__init__(load.stored.catalog.meta.get(key, {}))
        self._taken = {"", *self.values()}
        load.meta[key] = self

    def __missing__(self, iri: str) -> str:
        name = re.split("[#/:]", iri)[-1]
        self[iri] = iri if name in self._taken else name
        self._taken.add(name)
        return self[iri]


def read(source: Source, load: Load) -> None:
    load.declare(True, source.name)
    with translated(load.folder):
        folder = tempfile.TemporaryDirectory(dir=load.folder)
    try:
        with folder, closing(sqlite3.connect(os.path.join(folder.name, "facts"))) as facts:
            facts.executescript(
                "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; CREATE TABLE facts "
                "(subject TEXT, place INTEGER, kind TEXT, text TEXT, "
                "PRIMARY KEY (subject, place)) WITHOUT ROWID"
            )
            facts.executemany("INSERT INTO facts VALUES (?, ?, ?, ?)", _add_edges(source, load))
            _add_nodes(facts.execute("SELECT * FROM facts ORDER BY subject, place"), source, load)
    except sqlite3.Error as error:
        raise StorageError(f"cannot use a temporary file in {load.folder}: {error}") from None


def _add_edges(source: Source, load: Load) -> Iterator[tuple[str, int, str | None, str | None]]:
    """Add the triples that join resources, and yield each class and literal of a subject."""
    rdf = require("pyoxigraph", "rdf")
    predicates, classes = _ShortNames(load, "predicates"), _ShortNames(load, "classes")
    # Blank nodes belong to one file, so their numbers start past those of every earlier load.
    blanks: dict[str, int] = {}
    first_blank = len(load.builder.ids)

    def id(term: Any) -> str:
        if isinstance(term, rdf.BlankNode):
            return f"_:b{blanks.setdefault(term.value, first_blank + len(blanks))}"
        return str(term.value)

    with _Links(load, source.name) as edges:
        for place, triple in enumerate(_triples(rdf, source, load), 1):
            subject, predicate, value = triple.subject, triple.predicate.value, triple.object
            if isinstance(subject, rdf.Triple) or isinstance(value, rdf.Triple):
                edges.reject(place, "a triple within a triple is no node")
            elif isinstance(value, rdf.Literal):
                yield id(subject), place, None, value.value
            else:
                edges.link(place, id(subject), predicates[predicate], id(value))
                if predicate == _TYPE and isinstance(value, rdf.NamedNode):
                    yield id(subject), place, classes[value.value], None
            if place % BATCH_ROWS == 0:
                source.show_progress()
                if load.options.dry_run:
                    break


class _Links(Rows):
    """The triples that join resources, each once."""

    def __init__(self, load: Load, name: str) -> None:
        super().__init__(load, "edges", name, "triple", cells=Cells.TYPED)
        self._links: list[tuple[int, str, str, str]] = []
        self._seen = Interner(load.builder.scratch)
        self._stored = functools.lru_cache(_SUBJECTS_KEPT)(self._stored_links)

    def link(self, place: int, subject: str, kind: str, value: str) -> None:
        self._links.append((place, subject, kind, value))
        if len(self._links) == BATCH_ROWS:
            self.flush()

    def flush(self) -> None:
        links, self._links, known = self._links, [], len(self._seen)
        keys = pa.array([" ".join(link[1:]) for link in links], pa.large_string())
        numbers, firsts = np.unique(intern(self._seen, keys), return_index=True)
        new = [links[at] for at in firsts[numbers >= known].tolist()]
        if self.load.stored.catalog.edges:
            new = [link for link in new if link[2:] not in self._stored(link[1])]
        if new:
            places, sources, kinds, targets = map(list, zip(*new, strict=True))
            self.add_lists({SOURCE: sources, TARGET: targets, "kind": kinds}, places)

    def _stored_links(self, subject: str) -> set[tuple[str, Any]]:
        stored, ids = self.load.stored, tables_of(self.load.stored).ids
        if (node := ids.find(subject)) < 0 or EDGE_KIND not in stored.catalog.columns:
            return set()
        kinds, graph = stored.view(Column, EDGE_KIND), Graph(stored, weight=None)
        arcs = graph.arcs(node) if graph.directed else ()
        return {(kinds.value(edge), ids.key(other)) for other, edge, _ in arcs}


def _triples(rdf: Any, source: Source, load: Load) -> Iterator[Any]:
    file = source.file()
    if file.read(3) != codecs.BOM_UTF8:
        file.seek(0)
    # Turtle includes N-Triples, so only the name can ask for the stricter grammar.
    if source.suffix == ".nt":
        load.format = "ntriples"
    try:
        if load.format == "ntriples" and load.options.skip_bad:
            yield from _good_lines(rdf, source, load)
        elif load.format == "ntriples":
            yield from rdf.parse(file, rdf.RdfFormat.N_TRIPLES)
        else:
            base = "file:///" + quote(os.fsencode(os.path.basename(source.name)))
            yield from rdf.parse(file, rdf.RdfFormat.TURTLE, base_iri=base)
    except SyntaxError as error:
        where = source.where(error.lineno) if error.lineno else source.name
        if load.format == "ntriples":
            load.reject(where, _problem(error), is_rare=error.lineno != 1)
        raise InputError(f"{where}: {_problem(error)}") from None
    except (OSError, MemoryError) as error:  # The parser has a limit on the size of a term.
        raise InputError(f"{source.name} cannot be read as {load.format}: {error}") from None


def _good_lines(rdf: Any, source: Source, load: Load) -> Iterator[Any]:
    for line, text in source.lines():
        try:
            yield from list(rdf.parse(text, rdf.RdfFormat.N_TRIPLES))
        except SyntaxError as error:
            load.reject(source.where(line), _problem(error))


def _problem(error: SyntaxError) -> str:
    return f"{re.sub(r'^Parser error [^:]*: ', '', error.msg)!r:.200}"


def _add_nodes(facts: Iterator[Any], source: Source, load: Load) -> None:
    """A stored resource keeps its kind, and its text is added to."""
    stored, ids = load.stored, tables_of(load.stored).ids

    def old(column: str, node: int) -> Any:
        has = node >= 0 and column in stored.catalog.columns
        return stored.view(Column, column).value(node) if has else None

    with Rows(load, "nodes", source.name, "triple", cells=Cells.TYPED) as nodes:
        nodes.expects_known = True
        for subject, group in itertools.groupby(facts, lambda fact: fact[0]):
            _, places, kinds, texts = zip(*group, strict=True)
            if stored.catalog.nodes and (node := ids.find(subject)) >= 0:
                kinds, text = (old(NODE_KIND, node), *kinds), str(old(TEXT, node) or "")
                texts = (text, *(new for new in texts if f"; {new}; " not in f"; {text}; "))
            joined = "; ".join(dict.fromkeys(filter(None, texts))) or None
            nodes.node(
                places[0], subject, {"kind": next(filter(None, kinds), None), "text": joined}
            )
