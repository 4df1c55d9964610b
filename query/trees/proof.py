"""What a method has proven about the trees that it has yielded."""

from dataclasses import dataclass


@dataclass
class Proof:
    # No tree costs less.
    lower_bound: float = 0
    # Whether no tree was passed over so far, and whether time ran out before that was known.
    exact: bool = False
    stopped: bool = False
    # If there is no tree: the positions of some groups that cannot be joined to all the others.
    apart: list[int] | None = None
