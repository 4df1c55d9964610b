from typing import final

QUICK_LEAF_BYTES: int

@final
class Walk:
    def close(self) -> None: ...
    def verify_leaf(self, key: int) -> None: ...

def verify_file(path: str, thorough: bool = False) -> Walk | None: ...
