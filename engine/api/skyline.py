"""Skylines: the non-dominated paths and trees when every edge has an interval or two costs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, Unpack

from wgsdb.api.trees import Terminal
from wgsdb.arguments import check_choice, count_limit, is_word, not_negative, offers
from wgsdb.handle import Handle
from wgsdb.planning.filters import Filters, edge_cost, view
from wgsdb.planning.terminals import terminal_groups
from wgsdb.query.core.budget import MAX_MEMORY
from wgsdb.query.core.found import Found
from wgsdb.query.core.negative import refuse_negative
from wgsdb.query.core.outcome import Outcome
from wgsdb.records import Id, columns_of
from wgsdb.results.answers import Answers
from wgsdb.results.ranked import Ranked
from wgsdb.storage.errors import QueryError, UnknownName
from wgsdb.storage.file.pages import Reader
from wgsdb.storage.graph.expression import Cost
from wgsdb.storage.graph.tables import tables_of

if TYPE_CHECKING:
    from wgsdb.query.skyline.intervals import IntervalFound
    from wgsdb.query.skyline.question import Skyline
    from wgsdb.results.skylines import IntervalAnswer, IntervalPath, IntervalTree, ParetoPath

A = TypeVar("A", bound="IntervalAnswer")
Columns = str | Sequence[str]
METHODS = ("auto", "exact", "skynet", "exhaustive")
PARETO_METHODS = ("auto", "exact", "exhaustive")
USUAL = {"interval": ("low", "high"), "weights": ("time", "length")}


class SkylineQueries(Handle):
    @offers(PARETO_METHODS)
    def pareto_paths(
        self,
        s: Id,
        t: Id,
        weights: Sequence[str] = ("time", "length"),
        k: int | None = None,
        *,
        epsilon: float | None = None,
        max_memory: int = MAX_MEMORY,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> Ranked[ParetoPath]:
        """A simple path from `s` to `t` for each non-dominated pair of two unrelated costs.

        `weights` are two edge columns or expressions, and each `cost` is the pair of their sums.
        The first rises and the second falls. `epsilon` gives a small set within a factor
        `1 + epsilon` of the whole front.
        """
        from wgsdb.results.skylines import ParetoPath

        check_choice("method", method, PARETO_METHODS)
        asked = _Asked("weights", _pair("weights", weights), "se_bef", k, method, epsilon)
        with self._budgeted(timeout, max_memory) as reader:
            result = _paths(reader, asked, filters, s, t, ParetoPath)
        return _begun(result)

    @offers(METHODS)
    def skyline_paths(
        self,
        s: Id,
        t: Id,
        interval: Columns = ("low", "high"),
        order: str = "se_bef",
        k: int | None = None,
        *,
        epsilon: float | None = None,
        relaxation: str | None = None,
        cycles: str | None = None,
        max_memory: int = MAX_MEMORY,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> Ranked[IntervalPath]:
        """A simple path from `s` to `t` for each non-dominated interval, in ascending order.

        `interval` names its ends: two edge columns or expressions. `order` is `"se_bef"`, `"bef"`,
        or one of the total orders `"start"`, `"end"`, `"mid"` and `"width"`. `epsilon` gives a
        small set within a factor `1 + epsilon` of the front. `relaxation` and `cycles` are the
        strategies of `method="skynet"`.
        """
        from wgsdb.results.skylines import IntervalPath

        asked = _Asked("interval", _ends(interval), order, k, method, epsilon, relaxation, cycles)
        with self._budgeted(timeout, max_memory) as reader:
            result = _paths(reader, asked, filters, s, t, IntervalPath)
        return _begun(result)

    @offers(METHODS)
    def skyline_spanning_trees(
        self,
        interval: Columns = ("low", "high"),
        order: str = "se_bef",
        k: int | None = None,
        *,
        epsilon: float | None = None,
        relaxation: str | None = None,
        cycles: str | None = None,
        max_memory: int = MAX_MEMORY,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> Ranked[IntervalTree]:
        """A tree over all nodes for each non-dominated interval; none if the graph is in pieces.

        It ignores direction. The arguments are those of `skyline_paths`.
        """
        from wgsdb.query.skyline.spanning_trees import skyline_spanning_trees
        from wgsdb.results.skylines import IntervalTree

        asked = _Asked("interval", _ends(interval), order, k, method, epsilon, relaxation, cycles)
        with self._budgeted(timeout, max_memory) as reader:
            question = asked.question(reader, filters, (), undirected=True)
            found = skyline_spanning_trees(question)
            starts, reason = range(question.first.node_rows), "the graph is not connected"
            answers = _answers(question, starts, found, f"no spanning tree: {reason}")
            result = asked.ranked(question, IntervalTree, answers, lambda _: {"terminals": []})
        return _begun(result)

    @offers(METHODS)
    def skyline_trees(
        self,
        terminals: Iterable[Terminal],
        interval: Columns = ("low", "high"),
        order: str = "se_bef",
        k: int | None = None,
        *,
        epsilon: float | None = None,
        relaxation: str | None = None,
        cycles: str | None = None,
        max_memory: int = MAX_MEMORY,
        method: str = "auto",
        timeout: float | None = None,
        **filters: Unpack[Filters],
    ) -> Ranked[IntervalTree]:
        """A tree that joins `terminals`, as in `connect`, for each non-dominated interval.

        It ignores direction. The other arguments are those of `skyline_paths`.
        """
        from wgsdb.query.skyline.steiner_trees import skyline_trees
        from wgsdb.results.skylines import IntervalTree

        asked = _Asked("interval", _ends(interval), order, k, method, epsilon, relaxation, cycles)
        with self._budgeted(timeout, max_memory) as reader:
            groups, key = terminal_groups(reader, terminals), tables_of(reader).ids.key
            members = dict.fromkeys(node for group in groups for node in group)
            question = asked.question(reader, filters, members, undirected=True)

            def fields(tree: IntervalFound) -> dict[str, Any]:
                held = set(tree.nodes)
                return {"terminals": [key(node) for node in members if node in held]}

            found = skyline_trees(question, groups)
            answers = _answers(question, members, found, "no tree: the terminals are apart")
            result = asked.ranked(question, IntervalTree, answers, fields)
        return _begun(result)


class _Asked(NamedTuple):
    """The arguments of a skyline query. The one called `keyword` gave the `names` of the costs."""

    keyword: str
    names: tuple[str, str]
    order: str
    k: int | None
    method: str
    epsilon: float | None
    relaxation: str | None = None
    cycles: str | None = None

    def question(
        self, reader: Reader, filters: Filters, named: Iterable[int], undirected: bool = False
    ) -> Skyline:
        from wgsdb.query.skyline.intervals import PARTIAL_ORDERS, TOTAL_ORDERS, Intervals
        from wgsdb.query.skyline.question import Skyline
        from wgsdb.query.skyline.skynet import CYCLES, RELAXATIONS

        check_choice("method", self.method, METHODS)
        check_choice("order", self.order, (*PARTIAL_ORDERS, *TOTAL_ORDERS))
        if self.method != "skynet" and not (self.relaxation is self.cycles is None):
            raise QueryError("relaxation and cycles are options of method 'skynet'")
        relaxation = RELAXATIONS[0] if self.relaxation is None else self.relaxation
        cycles = CYCLES[0] if self.cycles is None else self.cycles
        check_choice("relaxation", relaxation, RELAXATIONS)
        check_choice("cycles", cycles, CYCLES)
        epsilon = 0 if self.epsilon is None else not_negative("epsilon", self.epsilon)
        k = count_limit("k", self.k)
        if "weight" in filters:
            raise QueryError(f"this query adds up the two costs of `{self.keyword}`, not `weight`")
        self._require_usual_columns(reader)
        filters = {**filters, "weight": self.names[0]}
        low = view(reader, filters, undirected=undirected, keyword=self.keyword)
        high = edge_cost(reader, self.names[1], filters.get("params"), low.filter, self.keyword)
        intervals = Intervals(low.exempting(named), high, unrelated=self.keyword == "weights")
        return Skyline(
            intervals, self.order, self.method, k, epsilon, relaxation, cycles, Outcome()
        )

    def _require_usual_columns(self, reader: Reader) -> None:
        """Whoever left the names to the default has not heard of them, and is told what to give."""
        columns = columns_of(reader.catalog, "edge.")
        for name, usual in zip(self.names, USUAL[self.keyword], strict=True):
            if is_word(name, usual) and name not in columns:
                raise UnknownName(
                    f"this query adds up two costs of each edge, and there is no column {name!r}; "
                    f"name the two with {self.keyword}=; the columns are {', '.join(columns)}"
                )

    def ranked(
        self,
        question: Skyline,
        kind: type[A],
        solutions: Iterator[IntervalFound],
        fields: Callable[[IntervalFound], dict[str, Any]],
    ) -> Ranked[A]:
        low, high = question.intervals.low, question.intervals.high
        maker = Answers(low)
        # An edge's record has its costs only if they are columns, named as they are stored.
        are_computed = self.names != (low.weight_name, high.weight_name) or any(
            isinstance(graph.weight, Cost) for graph in (low, high)
        )

        def make(found: IntervalFound) -> A:
            cost = low.cost(found.low), high.cost(found.high)
            plain = Found(found.low, found.nodes, found.edges)
            answer = maker.make(kind, plain, cost=cost, interval=self.names, **fields(found))
            if are_computed:
                ends = zip(
                    low.edge_weights(found.edges), high.edge_weights(found.edges), strict=True
                )
                vars(answer)["_costs"] = dict(zip(found.edges, ends, strict=True))
            return answer

        return Ranked(low.reader, map(make, solutions), self.k, question.outcome)


def _paths(
    reader: Reader, asked: _Asked, filters: Filters, s: Id, t: Id, kind: type[A]
) -> Ranked[A]:
    from wgsdb.query.skyline.paths import skyline_paths

    source, target = map(tables_of(reader).number, (s, t))
    question = asked.question(reader, filters, (source, target))
    found = skyline_paths(question, source, target)
    answers = _answers(question, [source], found, f"no path from {s} to {t}")
    return asked.ranked(question, kind, answers, lambda _: {})


def _answers(
    question: Skyline, starts: Iterable[int], solutions: Iterator[IntervalFound], reason: str
) -> Iterator[IntervalFound]:
    """The solutions that are given. If there are none, the outcome gets `reason`."""
    for graph in (question.intervals.low, question.intervals.high):
        refuse_negative(graph, starts)
    found = None
    for found in question.budget.in_time(question.thinned(solutions)):
        yield found
    if found is None and not question.outcome.stopped:
        question.outcome.exact, question.outcome.reason = True, reason


def _ends(interval: Columns) -> tuple[str, str]:
    """Two names, or the one name of a column that was written as `[3, 5]` when it was loaded."""
    if isinstance(interval, str):
        return f"{interval}_low", f"{interval}_high"
    return _pair("interval", interval)


def _pair(keyword: str, names: Sequence[str]) -> tuple[str, str]:
    if isinstance(names, str | bytes) or not isinstance(names, Sequence) or len(names) != 2:
        raise QueryError(f"{keyword} must name two edge columns or expressions, got {names!r:.80}")
    return names[0], names[1]


def _begun(result: Ranked[A]) -> Ranked[A]:
    """Find a lazy result's first answer, so that its errors and `exact` show at once."""
    bool(result)
    return result
