"""N-Triples and Turtle: resources are nodes, literals their text, and predicates kinds of edge.

A subject's literals may lie anywhere in the file, so they are brought together in a temporary
SQLite table. Memory holds only the names of predicates, classes and blank nodes.
"""

from __future__ import annotations

import codecs
import itertools
import os
import re
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any
from urllib.parse import quote

from wgsdb.extras import require
from wgsdb.io.load.job import Load
from wgsdb.io.load.rows import BATCH_ROWS, Rows
from wgsdb.io.load.source import Source
from wgsdb.storage.errors import InputError, StorageError
from wgsdb.storage.file.environment import translated

_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"


class _ShortNames(dict[str, str]):
    """The last part of each IRI; all of it where another has taken that."""

    def __init__(self) -> None:
        self._taken = {""}

    def __missing__(self, iri: str) -> str:
        name = re.split("[#/:]", iri)[-1]
        self[iri] = iri if name in self._taken else name
        self._taken.add(name)
        return self[iri]


def read(source: Source, load: Load) -> None:
    load.declare(True, source.name)
    with translated(load.folder):
        spool = tempfile.NamedTemporaryFile(dir=load.folder)  # noqa: SIM115
    try:
        with spool, closing(sqlite3.connect(spool.name)) as facts:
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
    predicates, classes = _ShortNames(), _ShortNames()
    # Blank nodes belong to one file, so their numbers start past those of every earlier load.
    blanks: dict[str, int] = {}
    first_blank = len(load.builder.ids)

    def id(term: Any) -> str:
        if isinstance(term, rdf.BlankNode):
            return f"_:b{blanks.setdefault(term.value, first_blank + len(blanks))}"
        return str(term.value)

    with Rows(load, "edges", source.name, "triple") as edges:
        for place, triple in enumerate(_triples(rdf, source, load), 1):
            subject, predicate, value = triple.subject, triple.predicate.value, triple.object
            if isinstance(subject, rdf.Triple) or isinstance(value, rdf.Triple):
                edges.reject(place, "a triple within a triple is no node")
            elif isinstance(value, rdf.Literal):
                yield id(subject), place, None, value.value
            else:
                edges.edge(place, id(subject), id(value), {"kind": predicates[predicate]})
                if predicate == _TYPE and isinstance(value, rdf.NamedNode):
                    yield id(subject), place, classes[value.value], None
            if place % BATCH_ROWS == 0:
                source.show_progress()
                if load.options.dry_run:
                    break


def _triples(rdf: Any, source: Source, load: Load) -> Iterator[Any]:
    file = source.file()
    if file.read(3) != codecs.BOM_UTF8:
        file.seek(0)
    # Turtle includes N-Triples, so only the name can ask for the stricter grammar.
    if source.suffix == ".nt":
        load.format = "ntriples"
    try:
        if load.format == "ntriples":
            yield from rdf.parse(file, rdf.RdfFormat.N_TRIPLES)
        else:
            base = "file:///" + quote(os.fsencode(os.path.basename(source.name)))
            yield from rdf.parse(file, rdf.RdfFormat.TURTLE, base_iri=base)
    except SyntaxError as error:
        problem = re.sub(r"^Parser error [^:]*: ", "", error.msg)
        where = source.where(error.lineno) if error.lineno else source.name
        raise InputError(f"{where}: {problem!r:.200}") from None
    except (OSError, MemoryError) as error:  # The parser has a limit on the size of a term.
        raise InputError(f"{source.name} cannot be read as {load.format}: {error}") from None


def _add_nodes(facts: Iterator[Any], source: Source, load: Load) -> None:
    with Rows(load, "nodes", source.name, "triple") as nodes:
        nodes.expects_known = True
        for subject, group in itertools.groupby(facts, lambda fact: fact[0]):
            _, places, kinds, texts = zip(*group, strict=True)
            text = "; ".join(dict.fromkeys(filter(None, texts))) or None
            nodes.node(places[0], subject, {"kind": next(filter(None, kinds), None), "text": text})
