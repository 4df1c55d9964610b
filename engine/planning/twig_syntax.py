"""The language of twigs, and its parser.

    twig := step (axis step)*
    axis := "/" | "//"
    step := (kind | "*") ("[" (test | [axis] twig) "]")*
    test := "@" name operator value | "contains(" value ")"

Cost: linear in the length of the text, which is limited, as are nesting and steps.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from wgsdb.display import width
from wgsdb.storage.errors import QueryError

MAX_LENGTH, MAX_DEPTH, MAX_STEPS = 4000, 16, 32

_SPACE = re.compile(r"\s*")
_AXIS = re.compile(r"//?")
_WORD = re.compile(r"""[^\s\[\]/@*"'()=<>!,|&\\\x00-\x1f]+""")
_QUOTED = re.compile(r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'""", re.DOTALL)
_OPERATOR = re.compile(r"[<>!=]=|[<>=]")
_CONTAINS = re.compile(r"contains\s*\(")
_SURROGATE = re.compile("[\ud800-\udfff]")


class Comparison(NamedTuple):
    name: str
    operator: str
    value: str

    @property
    def names_a_node(self) -> bool:
        return (self.name, self.operator) == ("id", "==")


@dataclass
class TwigStep:
    """One step. The first has the parent -1 and no axis; `*` has no kind."""

    parent: int
    axis: str | None
    kind: str | None
    comparisons: list[Comparison] = field(default_factory=list)
    keywords: list[str] = field(default_factory=list)
    # The step and its tests, as they were written.
    text: str = ""

    @property
    def is_wild(self) -> bool:
        return self.kind is None and not self.comparisons and not self.keywords


def parse(text: str) -> list[TwigStep]:
    """The steps of a twig, in written order. Raises `QueryError` if it is not one."""
    if not isinstance(text, str):
        raise QueryError(f"a twig must be text, got {type(text).__name__}")
    if len(text) > MAX_LENGTH:
        raise QueryError(f"the twig has {len(text):,} characters; the limit is {MAX_LENGTH:,}")
    return _TwigParser(text).parse()


class _TwigParser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0
        self.steps: list[TwigStep] = []

    def parse(self) -> list[TwigStep]:
        if surrogate := _SURROGATE.search(self.text):
            self.at = surrogate.start()
            raise self.error("this is not a valid character")
        self.take("//")  # A twig may start anywhere, as one that begins so does in XPath.
        self.twig(-1, None, 0)
        if self.at < len(self.text):
            raise self.error("expected /, //, [ or the end of the twig")
        return self.steps

    def twig(self, parent: int, axis: str | None, depth: int) -> None:
        parent = self.step(parent, axis, depth)
        while axis := self.take(_AXIS):
            parent = self.step(parent, axis, depth)

    def step(self, parent: int, axis: str | None, depth: int) -> int:
        index, start = len(self.steps), self.skip_space()
        if index == MAX_STEPS:
            raise self.error(f"the limit is {MAX_STEPS} steps")
        step = TwigStep(parent, axis, None if self.take("*") else self.word("a kind or *"))
        step.text = self.text[start : self.at]
        self.steps.append(step)
        while self.take("["):
            start = self.at - 1
            is_test = self.test(step)
            if not is_test:
                if depth == MAX_DEPTH:
                    raise self.error(f"the limit is {MAX_DEPTH} levels of nesting")
                self.twig(index, self.take(_AXIS) or "/", depth + 1)
            self.expect("]")
            if is_test:
                step.text += self.text[start : self.at]
        return index

    def test(self, step: TwigStep) -> bool:
        """Add the test that starts here, if one does."""
        if self.take("@"):
            name = self.word("the name of an attribute")
            if not (operator := self.take(_OPERATOR)):
                raise self.error("expected =, !=, <, <=, > or >=")
            value = self.word("a number or quoted text")
            step.comparisons.append(Comparison(name, "==" if operator == "=" else operator, value))
        elif self.take(_CONTAINS):
            step.keywords.append(self.word("quoted text"))
            self.expect(")")
        else:
            return False
        return True

    def word(self, wanted: str) -> str:
        if quoted := self.take(_QUOTED):
            return re.sub(r"""\\(["'\\])""", r"\1", quoted[1:-1])
        if self.text.startswith(("'", '"'), self.at):
            raise self.error("this quote is never closed")
        if not (word := self.take(_WORD)):
            raise self.error(f"expected {wanted}")
        return word

    def expect(self, token: str) -> None:
        if not self.take(token):
            raise self.error(f"expected {token}")

    def take(self, token: str | re.Pattern[str]) -> str:
        """Pass the token if it comes next, and return it; else return nothing."""
        self.skip_space()
        if isinstance(token, str):
            found = token if self.text.startswith(token, self.at) else ""
        else:
            found = match[0] if (match := token.match(self.text, self.at)) else ""
        self.at += len(found)
        return found

    def skip_space(self) -> int:
        space = _SPACE.match(self.text, self.at)
        self.at = space.end() if space else self.at
        return self.at

    def error(self, problem: str) -> QueryError:
        shown = "".join(letter if letter.isprintable() else " " for letter in self.text)
        before, after = shown[: self.at], shown[self.at :]
        before = before if len(before) <= 50 else f"...{before[-47:]}"
        after = after if len(after) <= 25 else f"{after[:22]}..."
        caret = " " * width(before) + "^"
        return QueryError(
            f"bad twig at character {self.at + 1}: {problem}\n  {before}{after}\n  {caret}"
        )
