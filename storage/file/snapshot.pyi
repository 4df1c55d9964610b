from typing import final

@final
class Snapshot:
    def retire(self) -> None: ...
