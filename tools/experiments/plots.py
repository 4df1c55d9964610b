"""The plots of a report: miss curves, pages by structure, and each measure that varies.

A method has one colour and one marker throughout, so the plots can be read in grey too.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, FuncFormatter, LogLocator, NullFormatter

from wgsdb.tools.experiments.results import Row, Table, buffer_life

Plot = tuple[str, str, Any]  # A name for its files, a caption, and the figure.
_LABELS = {
    "pages": "distinct pages a query",
    "seeks": "seeks a query",
    "edges": "arcs read a query",
    "expanded": "nodes expanded a query",
    "written": "pages written a query",
    "mean_ms": "mean time (ms)",
    "cold_ms": "mean time from a cold cache (ms)",
    "os_bytes": "bytes read by the system",
    "memory_bytes": "working memory (bytes)",
    "index_bytes": "index size (bytes)",
    "build_s": "time to build the index (s)",
}
# Counts of queries, and what another plot shows.
_NOT_PLOTTED = re.compile(
    "method|(median|p95|cpu)_ms|(cold|lmdb)_bytes|build_written|cost|answered|proven|done|failed"
    "|skipped|wrong|trivial|stopped.*|pages_.*|paper_.*|.*_ci"
)
# Okabe and Ito's colours, which people who are colour-blind can tell apart, and three more.
_COLOURS = [
    "0072b2",
    "d55e00",
    "009e73",
    "cc79a7",
    "e69f00",
    "56b4e9",
    "000000",
    "8c6d31",
    "7f7f7f",
    "6a3d9a",
]
_MARKERS = "osD^vP*Xh<>"
_STYLE = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
    "svg.hashsalt": "wgsdb",
    "text.parse_math": False,
}
WIDTH, HEIGHT, ROW_HEIGHT = 5.4, 3.2, 0.26  # Inches.
# An axis is logarithmic if its largest value is this many times its smallest.
LOG_SPAN = 15
_PARTIAL = "Hollow markers: some queries were stopped or skipped, and are left out."


def write_plots(table: Table, stem: str) -> Iterator[tuple[str, list[str]]]:
    """Write each plot as SVG and PDF. Gives its caption and its two paths."""
    with matplotlib.rc_context(_STYLE):
        for name, caption, figure in _Plots(table).all():
            path = f"{stem}-{re.sub('[^A-Za-z0-9]+', '-', name)}"
            figure.savefig(path + ".svg", metadata={"Date": None})
            figure.set_layout_engine("none")
            figure.savefig(path + ".pdf", metadata={"CreationDate": None})
            yield caption, [path + ".svg", path + ".pdf"]


class _Plots:
    def __init__(self, table: Table) -> None:
        self._table, self._sweep = table, table.sweep or ""
        self._methods, self._points = table.methods, table.points

    def all(self) -> Iterator[Plot]:
        table = self._table
        for point in self._points:
            if any(table.point_of(row) == point for row in table.curves):
                yield self._miss_curves(point)
        if any(row.get("pages") for row in table.rows):
            yield self._structures()
        for name in sorted(table.columns, key=lambda name: name.endswith("_ms")):
            if name != self._sweep and not _NOT_PLOTTED.fullmatch(name):
                values = [row.get(column) for row in table.rows for column in (name, _paper(name))]
                if len({f"{value:.6g}" for value in values if value is not None}) > 1:
                    yield self._measure(name)

    def _miss_curves(self, point: Any) -> Plot:
        figure, axes = _figure()
        table = self._table
        settings = table.setup.get("settings", {})
        curves = [row for row in table.curves if table.point_of(row) == point]
        sizes = sorted({row["buffer"] for row in curves})
        rows = [row for row in table.rows if table.point_of(row) == point and row["done"]]
        is_log = _spans_far(_values(curves, "misses"))
        for row in rows:
            own = [each for each in curves if each["method"] == row["method"]]
            own += own[-1:] * (len(sizes) - len(own))  # A larger buffer misses no less.
            style = self._style(row)
            axes.plot(sizes, _values(own, "misses"), markevery=2, **style)
            low, high = zip(*(_interval(each, "misses", is_log) for each in own), strict=True)
            axes.fill_between(sizes, low, high, color=style["color"], alpha=0.1, linewidth=0)
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda size, _: f"{size:,.0f}"))
        _scale(axes, "y", _values(curves, "misses"))
        policy = settings.get("policy", "lru").upper()
        at = f"{self._sweep} = {point}" if self._sweep else ""
        axes.set(xlabel="buffer (pages)", ylabel=f"{policy} misses a query", title=at)
        self._legend(figure, {row["method"] for row in curves})
        caption = f"Misses of a buffer that {buffer_life(settings.get('warm', False))}."
        caption += " Bands are 95% confidence intervals."
        return f"miss curve {at}".strip(), _with_caveat(caption, rows), figure

    def _structures(self) -> Plot:
        rows = [row for row in self._table.rows if row.get("pages")]
        names = [n for n in self._table.columns if n.startswith("pages_") and not n.endswith("_ci")]
        figure, axes = _figure(max(HEIGHT, 0.8 + 0.7 * ROW_HEIGHT * len(rows)))
        left, bars = [0.0] * len(rows), []
        for position, name in enumerate(names):
            shares = [100 * row.get(name, 0) / row["pages"] for row in rows]
            colour = matplotlib.colormaps["tab20"]((2 * position + position // 10) % 20)
            bars.append(axes.barh(range(len(rows)), shares, left=left, color=colour))
            left = [start + share for start, share in zip(left, shares, strict=True)]
        at = [f", {row[self._sweep]}" if self._sweep else "" for row in rows]
        axes.set_yticks(range(len(rows)), [r["method"] + a for r, a in zip(rows, at, strict=True)])
        axes.set(
            xlabel="share of the distinct pages (%)", xlim=(0, 100), ylim=(len(rows) - 0.5, -0.5)
        )
        axes.grid(False)
        figure.legend(bars, [n.removeprefix("pages_") for n in names], loc="outside right upper")
        return "structures", "The structures that the pages belong to.", figure

    def _measure(self, name: str) -> Plot:
        table, published = self._table, _paper(name)
        rows = [row for row in table.rows if row.get(name) is not None]
        papers = [row for row in table.rows if row.get(published) is not None]
        label = _LABELS.get(name, table.quality if name == "quality" else name.replace("_", " "))
        if name.startswith("misses_"):
            label = f"misses a query, with a {name.removeprefix('misses_')}-page buffer"
        values = _values(rows, name) + _values(papers, published)
        draw = self._lines if self._sweep else self._dots
        figure, axes = draw(name, rows, papers, _spans_far(values))
        axis = "y" if self._sweep else "x"
        _scale(axes, axis, values)
        axes.set(**{f"{axis}label": label})
        caption = f"{label[0].upper()}{label[1:]}."
        if any(row.get(f"{name}_ci") for row in rows):
            caption = _with_caveat(f"{caption} Bars are 95% confidence intervals.", rows)
        if papers:
            caption += " Crosses: as published, on the paper's own graph and machine."
        return name, caption, figure

    def _lines(
        self, name: str, rows: list[Row], papers: list[Row], is_log: bool
    ) -> tuple[Any, Any]:
        figure, axes = _figure()
        for method in self._methods:
            own, theirs = ([r for r in some if r["method"] == method] for some in (rows, papers))
            colour = self._style({"method": method})["color"]
            axes.plot([row[self._sweep] for row in own], _values(own, name), color=colour)
            for row in own:
                bar = _error_bar(row, name, is_log)
                axes.errorbar(row[self._sweep], row[name], bar, capsize=2, **self._style(row))
            points = [row[self._sweep] for row in theirs]
            axes.plot(points, _values(theirs, _paper(name)), "x:", color=colour, linewidth=1)
        if _spans_far(self._points):
            axes.set_xscale("log")
        axes.set_xticks(self._points, [f"{point:,}" for point in self._points])
        axes.set_xticks([], minor=True)
        axes.set_xlabel(self._sweep)
        self._legend(figure, {row["method"] for row in rows + papers}, bool(papers))
        return figure, axes

    def _dots(self, name: str, rows: list[Row], papers: list[Row], is_log: bool) -> tuple[Any, Any]:
        shown = [m for m in self._methods if any(row["method"] == m for row in rows + papers)]
        figure, axes = _figure(max(HEIGHT / 2, 0.8 + ROW_HEIGHT * len(shown)))
        for row in rows:
            place, bar = shown.index(row["method"]), _error_bar(row, name, is_log)
            axes.errorbar(row[name], place, xerr=bar, capsize=2, **self._style(row))
        places = [shown.index(row["method"]) for row in papers]
        axes.plot(_values(papers, _paper(name)), places, "x", color="0.3")
        axes.set_yticks(range(len(shown)), shown)
        axes.set_ylim(len(shown) - 0.5, -0.5)
        if papers:
            self._legend(figure, set(), True)
        return figure, axes

    def _style(self, row: Row) -> dict[str, Any]:
        position = self._methods.index(row["method"])
        colour = "#" + _COLOURS[position % len(_COLOURS)]
        return {
            "color": colour,
            "marker": _MARKERS[position % len(_MARKERS)],
            "markersize": 5,
            "linewidth": 1.2,
            "markerfacecolor": "white" if _is_partial(row) else colour,
        }

    def _legend(self, figure: Any, methods: set[str], published: bool = False) -> None:
        lines = {
            m: Line2D([], [], **self._style({"method": m})) for m in self._methods if m in methods
        }
        if published:
            dashes = ":" if lines else ""
            lines["published"] = Line2D([], [], color="0.3", marker="x", linestyle=dashes)
        figure.legend(list(lines.values()), list(lines), loc="outside right upper")


def _figure(height: float = HEIGHT) -> tuple[Any, Any]:
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    axes = figure.subplots()
    axes.grid(alpha=0.3)
    return figure, axes


def _paper(name: str) -> str:
    return f"paper_{name.removeprefix('mean_')}"


def _values(rows: list[Row], name: str) -> list[float]:
    return [row[name] for row in rows]


def _spans_far(values: list[float]) -> bool:
    return 0 < LOG_SPAN * min(values) <= max(values)


def _interval(row: Row, name: str, is_log: bool) -> tuple[float, float]:
    """A mean's confidence interval. On a logarithmic axis it is that of the mean's logarithm, by
    the delta method, which cannot reach zero."""
    mean, reach = row[name], row.get(f"{name}_ci") or 0
    if not is_log:
        return mean - reach, mean + reach
    factor = math.exp(reach / mean)
    return mean / factor, mean * factor


def _error_bar(row: Row, name: str, is_log: bool) -> list[list[float]]:
    return [[abs(end - row[name])] for end in _interval(row, name, is_log)]


def _is_partial(row: Row) -> bool:
    return bool(row.get("stopped") or row.get("skipped"))


def _with_caveat(caption: str, rows: list[Row]) -> str:
    return f"{caption} {_PARTIAL}" if any(map(_is_partial, rows)) else caption


def _scale(axes: Any, which: str, values: list[float]) -> None:
    """Choose an axis' scale and ticks. An interval may reach beyond the axis."""
    axis, least, most = getattr(axes, f"{which}axis"), min(values), max(values)
    start, end = getattr(axes, f"get_{which}lim")()
    if _spans_far(values):
        axes.set(**{f"{which}scale": "log", f"{which}lim": (least / 3, 1.5 * min(end, 10 * most))})
        axis.set_major_locator(LogLocator(subs=(1,) if most > 100 * least else (1, 2, 5)))
        axis.set_minor_formatter(NullFormatter())
    elif least >= 0:
        axes.set(**{f"{which}lim": (max(start, -0.02 * end), end)})
    plain = FuncFormatter(lambda value, _: f"{value:,.6g}")
    axis.set_major_formatter(EngFormatter(sep="") if most >= 1e5 else plain)
