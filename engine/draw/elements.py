"""The pieces that every SVG picture is made of. Users' text is escaped here."""

from __future__ import annotations

import math
from html import escape

from wgsdb.display import figure, printable, width
from wgsdb.draw.placement import Pair
from wgsdb.records import Edge, Node

# The columns of text in a box.
COLUMNS = 26
INK, FAINT, STROKE, ACCENT = "#1f2933", "#52606d", "#8794a1", "#c2410c"
FILLS = ["#dbeafe", "#dcfce7", "#fef3c7", "#f3e8ff", "#ffe4e6", "#cffafe", "#ecfccb", "#e7e5e4"]
# For each role of text: its size, the width of a wide enough letter, and how it is set.
_TYPE = {
    "id": (13, 8.4, f'font-weight="bold" fill="{INK}"'),
    "text": (11, 6.4, f'fill="{FAINT}"'),
    "mark": (11, 7.2, f'font-weight="bold" fill="{ACCENT}"'),
}


def tooltip(record: Node | Edge) -> str:
    """One `name: value` a line. The HTML page reads its attributes from here."""
    fields = record.to_dict()
    pairs = [*fields.items(), *fields["attrs"].items()]
    lines = [
        f"{printable(name)}: {figure(value)}"
        for name, value in pairs
        if value not in (None, "") and value is not fields["attrs"]
    ]
    return "<title>{}</title>".format(escape("\n".join(lines)))


def text_width(role: str, words: str) -> float:
    return _TYPE[role][1] * width(words)


def label(centre: Pair, role: str, words: str) -> str:
    """Text on white, to lie over lines."""
    wide = text_width(role, words) + 2
    corner = f'x="{centre[0] - wide / 2:.1f}" y="{centre[1] - 7:.1f}"'
    return f'<rect {corner} width="{wide:.1f}" height="14" rx="4" fill="#fff"/>' + text(
        centre, role, words
    )


def text(centre: Pair, role: str, words: str) -> str:
    size, _, style = _TYPE[role]
    place = f'x="{centre[0]:.1f}" y="{centre[1] + 4:.1f}"'
    return f'<text {place} font-size="{size}" {style}>{escape(words)}</text>'


def arrowhead(behind: Pair, tip: Pair) -> str:
    angle = math.degrees(math.atan2(tip[1] - behind[1], tip[0] - behind[0]))
    turn = f"translate({tip[0]:.1f} {tip[1]:.1f}) rotate({angle:.0f})"
    return f'<path d="M0 0 L-9 -4 L-9 4 Z" transform="{turn}" fill="{STROKE}"/>'
