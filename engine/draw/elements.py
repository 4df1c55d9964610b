"""The pieces that every SVG picture is made of. Users' text is escaped here."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from html import escape
from itertools import cycle
from typing import NamedTuple

from wgsdb.display import figure, printable, width
from wgsdb.draw.drawable import Drawable
from wgsdb.records import Edge, Node

Pair = tuple[float, float]
INK, FAINT, STROKE, ACCENT = "#1f2933", "#52606d", "#8794a1", "#c2410c"
_LIGHT = "#dbeafe", "#dcfce7", "#fef3c7", "#f3e8ff", "#ffe4e6", "#cffafe", "#ecfccb", "#e7e5e4"
_DARK = "#5b8fd9", "#3fa66b", "#d4a017", "#a374d6", "#e07a93", "#2aa7bd", "#86ab2c", "#8c857e"
# The height of a line of text, and the length of an arrowhead.
LINE, HEAD = 14, 8
# For each role of text: its size, whether it is bold, and its colour.
_TYPE = {
    "heading": (15, True, INK),
    "name": (12, True, INK),
    "text": (11, False, INK),
    "label": (11, False, FAINT),
    "note": (10, False, FAINT),
    "mark": (11, True, ACCENT),
}
# The widths of letters in ems, enough for the common sans-serif fonts. Others count as _EM.
_EM = 0.63
_EMS = {
    **dict.fromkeys("ABCDGHKNOQRUVXZw&#+<=>^~", 0.78),
    **dict.fromkeys("MWm@%…→←", 1.0),
    **dict.fromkeys(" !'(),-./:;I[\\]fijlrt|", 0.36),
}


class Colour(NamedTuple):
    """A kind's colour: `light` lies under text, and `dark` is for borders and dots."""

    light: str
    dark: str


class Drawing(NamedTuple):
    """SVG elements that lie between the origin and `(width, height)`."""

    body: str
    width: float
    height: float

    def at(self, x: float, y: float) -> str:
        return f'<g transform="translate({x:.1f} {y:.1f})">\n{self.body}</g>\n'


def document(drawing: Drawing) -> str:
    """A whole SVG file around a drawing."""
    w, h = math.ceil(drawing.width), math.ceil(drawing.height)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{w}" height="{h}" viewBox="0 0 {w} {h}" '
        'font-family="Helvetica, Arial, sans-serif" text-anchor="middle">\n'
        f'<rect width="{w}" height="{h}" fill="#fff"/>\n{drawing.body}</svg>\n'
    )


def shelved(drawings: Iterable[Drawing], limit: float, gap: float) -> Drawing:
    """Drawings side by side, with a new row wherever one would pass `limit`."""
    parts, x, y, wide, tall = [], 0.0, 0.0, 0.0, 0.0
    for drawing in drawings:
        if x and x + drawing.width > limit:
            x, y = 0, tall + gap
        parts.append(drawing.at(x, y))
        wide, tall = max(wide, x + drawing.width), max(tall, y + drawing.height)
        x += drawing.width + gap
    return Drawing("".join(parts), wide, tall)


def palette(answers: Sequence[Drawable]) -> dict[str | None, Colour]:
    """A colour for each kind of node, the same in every answer."""
    kinds = sorted({node.kind for a in answers for node in a.details.values()}, key=repr)
    return dict(zip(kinds, cycle(map(Colour, _LIGHT, _DARK))))


def facts(record: Node | Edge) -> list[str]:
    """One `name: value` a line."""
    fields = record.to_dict()
    return [
        f"{printable(name)}: {figure(value)}"
        for name, value in [*fields.items(), *fields["attrs"].items()]
        if value not in (None, "") and value is not fields["attrs"]
    ]


def item(role: str, numbers: Iterable[int], lines: Iterable[str], body: str) -> str:
    """A node or an edge, with its tooltip. The HTML page reads `lines` and the nodes' `numbers`."""
    nodes, title = " ".join(map(str, numbers)), escape("\n".join(lines))
    return f'<g class="{role}" data-nodes="{nodes}"><title>{title}</title>{body}</g>\n'


def text_width(role: str, words: str) -> float:
    size, bold, _ = _TYPE[role]
    ems = sum(
        _EMS.get(c, _EM) if c.isascii() else _EMS.get(c, min(0.75 * width(c), 1)) for c in words
    )
    return size * ems * (1.1 if bold else 1)


def text(place: Pair, role: str, words: str, anchor: str = "") -> str:
    """A line of text, centred on `place` unless `anchor` is "start" or "end"."""
    style = _style(role) + (f' text-anchor="{anchor}"' if anchor else "")
    return f'<text x="{place[0]:.1f}" y="{place[1] + 4:.1f}" {style}>{escape(words)}</text>'


def phrase(x: float, parts: Iterable[tuple[str, str]], anchor: str) -> str:
    """Texts of several roles on one line, with spaces between."""
    spans = " ".join(f"<tspan {_style(role)}>{escape(words)}</tspan>" for role, words in parts)
    return f'<text x="{x:.1f}" y="4" text-anchor="{anchor}">{spans}</text>'


def _style(role: str) -> str:
    size, bold, colour = _TYPE[role]
    return f'font-size="{size}" fill="{colour}"' + (' font-weight="bold"' if bold else "")


def path(steps: Iterable[tuple[str, Sequence[Pair]]], style: str) -> str:
    """A line. Each step is a command of SVG, such as "M" or "C", and its points."""
    words = (step + " ".join(f"{x:.1f} {y:.1f}" for x, y in points) for step, points in steps)
    return f'<path d="{" ".join(words)}" fill="none" {style}/>'


def dot(centre: Pair, radius: float, paint: str) -> str:
    return f'<circle cx="{centre[0]:.1f}" cy="{centre[1]:.1f}" r="{radius:.1f}" {paint}/>'


def arrowhead(behind: Pair, tip: Pair, paint: str = f'fill="{STROKE}"') -> str:
    angle = math.degrees(math.atan2(tip[1] - behind[1], tip[0] - behind[0]))
    turn = f"translate({tip[0]:.1f} {tip[1]:.1f}) rotate({angle:.0f})"
    return f'<path d="M0 0 L-{HEAD} -3.5 L-{HEAD} 3.5 Z" transform="{turn}" {paint}/>'


def along(curve: list[Pair], t: float) -> Pair:
    """A point of a cubic Bézier curve."""
    u = 1 - t
    x, y = (
        u**3 * a + 3 * u * t * (u * b + t * c) + t**3 * d for a, b, c, d in zip(*curve, strict=True)
    )
    return x, y
