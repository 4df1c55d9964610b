"""What a method has proven about the trees that it has yielded."""

from dataclasses import dataclass


@dataclass
class Proof:
    """No tree costs less than `lower_bound`. If `exact`, no tree was passed over so far."""

    lower_bound: float = 0
    exact: bool = False
