"""The shell's commands, a file per family. A file is imported when one of its commands runs."""

# Each command is the function of its name in the module given here.
COMMANDS = {
    "load": "loading",
    "index": "indexing",
    "info": "lookups",
    "distance": "paths",
    "path": "paths",
    "connect": "trees",
}
