from typing import final

MOST_STATES: int

@final
class States: ...
