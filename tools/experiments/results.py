"""An experiment's results: a row per method, as text, CSV or an HTML report with plots."""

from __future__ import annotations

import csv
import html
import io
import os
from dataclasses import dataclass, field
from typing import Any

import wgsdb
from wgsdb.tools.experiments.settings import Settings

Row = dict[str, Any]
PLOTTED = {"median_ms": "median time (ms)", "pages": "pages a query", "quality": "quality"}
_STYLE = (
    "body{font:15px system-ui,sans-serif;margin:2em;color:#222}table{border-collapse:collapse}"
    "td,th{padding:.25em .7em;text-align:right;border-bottom:1px solid #ddd}"
    "svg{max-width:100%;height:auto}"
)


@dataclass
class Table:
    """Figures other than times are means per query. `sweep` names the column that varies."""

    family: str
    quality: str
    sweep: str | None = None
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def columns(self) -> list[str]:
        widest = sorted(self.rows, key=len, reverse=True)
        return list(dict.fromkeys(name for row in widest for name in row))

    def describe(self, info: dict[str, Any], settings: Settings) -> None:
        self.notes.append(
            f"{info['nodes']:,} nodes and {info['edges']:,} edges; {settings.queries} queries "
            f"with seed {settings.seed}; quality is the {self.quality}"
        )

    def to_dict(self) -> dict[str, Any]:
        return {"family": self.family, "sweep": self.sweep, "rows": self.rows, "notes": self.notes}

    def __str__(self) -> str:
        cells = [self.columns, *self._cells()]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.rjust, line, widths)) for line in cells]
        return "\n".join([*lines, "", *self.notes])

    def write(self, folder: str | os.PathLike[str]) -> list[str]:
        """Write `FAMILY.csv` and `FAMILY.html` in a folder, and return their paths."""
        stem = os.path.join(folder, self.family)
        try:
            os.makedirs(folder, exist_ok=True)
            with open(stem + ".csv", "w", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, self.columns)
                writer.writeheader()
                writer.writerows(self.rows)
            page = self._html()
            with open(stem + ".html", "w", encoding="utf-8") as file:
                file.write(page)
        except OSError as error:
            raise wgsdb.StorageError(f"cannot write to {folder}: {error.strerror}") from error
        return [stem + ".csv", stem + ".html"]

    def _cells(self) -> list[list[str]]:
        return [[_format(row.get(name)) for name in self.columns] for row in self.rows]

    def _html(self) -> str:
        def tags(tag: str, texts: list[str]) -> str:
            return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

        title = [f"wgsdb experiment: {self.family}"]
        body = "".join(f"<tr>{tags('td', cells)}</tr>" for cells in self._cells())
        return (
            f'<!doctype html><meta charset="utf-8">{tags("title", title)}<style>{_STYLE}</style>'
            f"{tags('h1', title)}<table><tr>{tags('th', self.columns)}</tr>{body}</table>"
            f"<ul>{tags('li', self.notes)}</ul>{self._plots()}"
        )

    def _plots(self) -> str:
        try:
            from matplotlib.figure import Figure
        except ImportError:
            return "<p>Plots need matplotlib, which comes with the extra 'plots'.</p>"
        figure = Figure(figsize=(11, 7.5), layout="constrained")
        *panels, buffers = figure.subplots(2, 2).flat
        methods = list(dict.fromkeys(row["method"] for row in self.rows))
        for axes, (name, label) in zip(panels, PLOTTED.items(), strict=True):
            for colour, method in enumerate(methods):
                rows = [row for row in self.rows if row["method"] == method and row.get(name)]
                values = [row[name] for row in rows]
                if self.sweep:
                    axes.plot([row[self.sweep] for row in rows], values, "o-", label=method)
                else:
                    axes.plot([method] * len(rows), values, "o", color=f"C{colour}", ms=9)
            axes.set(
                title=label, xlabel=self.sweep, yscale="linear" if name == "quality" else "log"
            )
            axes.tick_params(axis="x", rotation=0 if self.sweep else 30)
            axes.grid(alpha=0.3)
        sizes = {int(name[7:]): name for name in self.columns if name.startswith("misses_")}
        for row in {row["method"]: row for row in self.rows}.values():
            misses = [row.get(sizes[size]) for size in sorted(sizes)]
            buffers.plot(sorted(sizes), misses, "o-", label=row["method"])
        buffers.set(
            title="LRU misses a query", xlabel="buffer (pages)", xscale="symlog", yscale="log"
        )
        buffers.grid(alpha=0.3)
        figure.legend(*buffers.get_legend_handles_labels(), loc="outside right upper")
        picture = io.StringIO()
        figure.savefig(picture, format="svg", metadata={"Date": None})
        return picture.getvalue()[picture.getvalue().index("<svg") :]


def _format(value: Any) -> str:
    if isinstance(value, int | float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return "" if value is None else str(value)
