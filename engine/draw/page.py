"""Answers as one HTML page that needs no other file: step through them, pan, zoom, inspect."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from importlib.resources import files
from typing import TYPE_CHECKING

from wgsdb.draw import svg

if TYPE_CHECKING:
    from wgsdb.results.answers import Answer


def render(answers: Sequence[Answer], overview: str | None) -> str:
    pictures = zip(svg.headings(answers), map(svg.document, svg.drawings(answers)), strict=True)
    views = list(pictures) or [("no answer", svg.render([]))]
    if overview is not None:
        views.insert(0, ("overview", overview))
    templates = "".join(
        f'<template title="{escape(heading)}">\n{picture}</template>\n'
        for heading, picture in views
    )
    frame = files("wgsdb.draw").joinpath("page.html").read_text(encoding="utf-8")
    return frame.replace("<!-- answers -->\n", templates)
