"""Skylines: the unbeaten paths and trees when every edge weighs an interval."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from wgsdb.api.trees import Terminal, terminal_groups
from wgsdb.arguments import check_choice, offers, whole_number
from wgsdb.handle import Handle
from wgsdb.planning.filters import view
from wgsdb.planning.names import cost_column
from wgsdb.query.core.found import Found
from wgsdb.query.core.negative import refuse_negative
from wgsdb.query.core.outcome import Outcome
from wgsdb.records import Id
from wgsdb.results.answers import Answers
from wgsdb.results.ranked import Ranked
from wgsdb.results.skylines import IntervalAnswer, IntervalPath, IntervalTree
from wgsdb.storage.errors import QueryError
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.tables import tables_of

if TYPE_CHECKING:
    from wgsdb.query.skyline.intervals import Solution
    from wgsdb.query.skyline.question import Question

A = TypeVar("A", bound=IntervalAnswer)
Columns = str | Sequence[str]
METHODS = ("auto", "exact", "skynet")


class SkylineQueries(Handle):
    @offers(METHODS)
    def skyline_paths(
        self,
        s: Id,
        t: Id,
        interval: Columns = ("low", "high"),
        order: str = "se_bef",
        k: int | None = None,
        *,
        method: str = "auto",
        timeout: float | None = None,
        **options: Any,
    ) -> Ranked[IntervalPath]:
        """A simple path from `s` to `t` for each unbeaten interval, by ascending `(low, high)`.

        `interval` names the two edge columns. `order` is `"se_bef"`, `"bef"`, or one of the total
        orders `"start"`, `"end"`, `"mid"` and `"width"`. `options` are the filters that every
        query takes; `epsilon`, for a small set within a factor `1 + epsilon` of the front; and
        `relaxation` and `cycles`, the strategies of `method="skynet"`.
        """
        from wgsdb.query.skyline.paths import skyline_paths

        with self._read(timeout) as reader:
            source, target = map(tables_of(reader).number, (s, t))
            asked = _Asked(reader, interval, order, k, method, options, False, (source, target))
            asked.refuse_negative([source])
            found = skyline_paths(asked.question, source, target)
            result = asked.ranked(IntervalPath, found, f"no path from {s} to {t}", lambda _: {})
        return _begun(result)

    @offers(METHODS)
    def skyline_spanning_trees(
        self,
        interval: Columns = ("low", "high"),
        order: str = "se_bef",
        k: int | None = None,
        *,
        method: str = "auto",
        timeout: float | None = None,
        **options: Any,
    ) -> Ranked[IntervalTree]:
        """A tree over all nodes for each unbeaten interval; none if the graph is in pieces.

        It ignores direction. The arguments are those of `skyline_paths`.
        """
        from wgsdb.query.skyline.spanning_trees import skyline_spanning_trees

        with self._read(timeout) as reader:
            asked = _Asked(reader, interval, order, k, method, options, undirected=True)
            asked.refuse_negative(range(asked.graph.node_rows))
            found = skyline_spanning_trees(asked.question)
            reason = "no spanning tree: the graph is not connected"
            result = asked.ranked(IntervalTree, found, reason, lambda _: {"terminals": []})
        return _begun(result)

    @offers(METHODS)
    def skyline_trees(
        self,
        terminals: Iterable[Terminal],
        interval: Columns = ("low", "high"),
        order: str = "se_bef",
        k: int | None = None,
        *,
        method: str = "auto",
        timeout: float | None = None,
        **options: Any,
    ) -> Ranked[IntervalTree]:
        """A tree that joins `terminals`, as in `connect`, for each unbeaten interval.

        It ignores direction. The other arguments are those of `skyline_paths`.
        """
        from wgsdb.query.skyline.steiner_trees import skyline_trees

        with self._read(timeout) as reader:
            groups, key = terminal_groups(reader, terminals), tables_of(reader).ids.key
            members = dict.fromkeys(node for group in groups for node in group)
            asked = _Asked(reader, interval, order, k, method, options, True, members)
            asked.refuse_negative(members)

            def fields(tree: Solution) -> dict[str, Any]:
                held = set(tree.nodes)
                return {"terminals": [key(node) for node in members if node in held]}

            found = skyline_trees(asked.question, groups)
            result = asked.ranked(IntervalTree, found, "no tree: the terminals are apart", fields)
        return _begun(result)


class _Asked:
    """The checked arguments of a skyline query, and the making of its result."""

    def __init__(
        self,
        reader: Reader,
        interval: Columns,
        order: str,
        k: int | None,
        method: str,
        options: Any,
        undirected: bool,
        named: Iterable[int] = (),
    ) -> None:
        from wgsdb.query.skyline.intervals import PARTIAL_ORDERS, TOTAL_ORDERS, Intervals
        from wgsdb.query.skyline.question import Question
        from wgsdb.query.skyline.skynet import CYCLES, RELAXATIONS

        check_choice("method", method, METHODS)
        check_choice("order", order, (*PARTIAL_ORDERS, *TOTAL_ORDERS))
        if method != "skynet" and options.keys() & {"relaxation", "cycles"}:
            raise QueryError("relaxation and cycles are options of method 'skynet'")
        relaxation, cycles = options.pop("relaxation", "one"), options.pop("cycles", "signatures")
        check_choice("relaxation", relaxation, RELAXATIONS)
        check_choice("cycles", cycles, CYCLES)
        epsilon = options.pop("epsilon", None) or 0
        if not (hasattr(epsilon, "__float__") and 0 <= epsilon < math.inf):
            raise QueryError(f"epsilon must be a number, 0 or more, got {epsilon!r}")
        if "weight" in options:
            raise QueryError("a skyline adds up the two columns of `interval`, not `weight`")
        self._k = None if k is None else whole_number("k", k)
        self._columns = low, high = _columns(interval)
        self.graph = view(reader, options | {"weight": low}, undirected=undirected).exempting(named)
        intervals = Intervals(self.graph, cost_column(reader.catalog, high))
        self.question: Question = Question(
            intervals, order, method, self._k, float(epsilon), relaxation, cycles
        )

    def refuse_negative(self, starts: Iterable[int]) -> None:
        for graph in (self.question.intervals.low, self.question.intervals.high):
            refuse_negative(graph, starts)

    def ranked(
        self,
        kind: type[A],
        solutions: Iterator[Solution],
        reason: str,
        fields: Callable[[Solution], dict[str, Any]],
    ) -> Ranked[A]:
        question, columns = self.question, self._columns
        low, high = question.intervals.low, question.intervals.high
        outcome, maker = Outcome(False, stats=question.stats), Answers(low)

        def answers() -> Iterator[A]:
            count = 0
            for count, found in enumerate(question.thinned(solutions), 1):  # noqa: B007
                outcome.exact = question.exact
                cost = low.cost(found.low), high.cost(found.high)
                plain = Found(found.low, found.nodes, found.edges)
                yield maker.make(kind, plain, cost=cost, interval=columns, **fields(found))
            outcome.exact = question.exact or not count
            outcome.reason = None if count else reason

        return Ranked(low.reader, answers(), self._k, outcome)


def _columns(interval: Columns) -> tuple[str, str]:
    """Two names, or the one name of a column that was written as `[3, 5]` when it was loaded."""
    if isinstance(interval, str):
        return f"{interval}_low", f"{interval}_high"
    if not isinstance(interval, Sequence) or len(interval) != 2:
        raise QueryError(f"interval must name two edge columns, got {interval!r:.80}")
    return interval[0], interval[1]


def _begun(result: Ranked[A]) -> Ranked[A]:
    """Find a lazy result's first answer, so that its errors and `exact` show at once."""
    bool(result)
    return result
