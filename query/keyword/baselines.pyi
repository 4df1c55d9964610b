from typing import Any

from wgsdb.query.keyword.pool import Pool
from wgsdb.query.paths.hubs.labels import Labels

def connect_on_labels(
    stars: Pool, labels: Labels, content_only: bool, stats: dict[str, Any]
) -> None: ...
def try_every_choice(best: Pool, labels: Labels | None, stats: dict[str, Any]) -> None: ...
