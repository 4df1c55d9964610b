"""The methods that each query can be asked to use."""

from collections.abc import Collection

from wgsdb.api import keyword, paths, routes, skyline, trees, twig
from wgsdb.arguments import check_choice
from wgsdb.planning import reach as reach_plan

_METHODS: dict[str, Collection[str]] = {
    "reachable": reach_plan.METHODS,
    "distance": paths.METHODS,
    "path": paths.METHODS,
    "paths": routes.PATHS_METHODS,
    "nearest": routes.NEAREST_METHODS,
    "connect": trees.METHODS,
    "search": keyword.METHODS,
    "match": twig.METHODS,
    "skyline_paths": skyline.METHODS,
    "skyline_trees": skyline.METHODS,
    "skyline_spanning_trees": skyline.METHODS,
}


def methods(query: str) -> list[str]:
    """What `method=` may be in the call named `query`, such as `"connect"`."""
    check_choice("query", query, _METHODS)
    return list(_METHODS[query])
