"""The shell's commands, a file per family. A file is imported when one of its commands runs."""

# The commands that mean something only in a session. They are in `control`.
SESSION_COMMANDS = ("more", "io", "timer", "begin", "commit", "rollback", "exit", "quit")
# The commands that write and may be part of a transaction.
CHANGES = ("add", "update", "remove")
# The API's call behind a command, where their names differ.
CALLS = {
    "reach": "reachable",
    "matrix": "distance_matrix",
    "pareto": "pareto_paths",
    "skyline": "skyline_paths",
    "tradeoffs": "search_tradeoffs",
}

# Each command is the function of its name in the module given here.
COMMANDS = {
    "load": "loads",
    "derive": "columns",
    "set-column": "columns",
    "export": "exports",
    "index": "indexes",
    "info": "lookups",
    "node": "lookups",
    "nodes": "lookups",
    "edges": "lookups",
    "help": "lookups",
    "reach": "reach",
    "bottleneck": "reach",
    "component": "reach",
    "components": "reach",
    "arrivals": "temporal",
    "journey": "temporal",
    "distance": "paths",
    "distances": "paths",
    "matrix": "paths",
    "path": "paths",
    "paths": "paths",
    "nearest": "paths",
    "neighbors": "neighborhoods",
    "degree": "neighborhoods",
    "neighborhood": "neighborhoods",
    "subgraph": "neighborhoods",
    "pareto": "skyline",
    "locate": "places",
    "skyline": "skyline",
    "summarize": "skyline",
    "connect": "trees",
    "prize-tree": "trees",
    "search": "keyword",
    "tradeoffs": "keyword",
    "find": "keyword",
    "match": "twig",
    "score": "questions",
    "ask": "questions",
    "pagerank": "questions",
    "add": "transactions",
    "update": "transactions",
    "remove": "transactions",
    "check": "upkeep",
    "vacuum": "upkeep",
    "upgrade": "upkeep",
    "backup": "upkeep",
    "generate": "experiments",
    "experiment": "experiments",
    "view": "experiments",
}
