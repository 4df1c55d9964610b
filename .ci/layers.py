"""Runs import-linter over the package, with each Cython module's imports and cimports in view."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

TREE = Path("build/layers")
FOLDERS = {"engine": "", "storage": "storage", "query": "query", "tools": "tools"}
IMPORT = re.compile(r"^\s*(?:from ([\w.]+) c?import|c?import ([\w.]+))", re.MULTILINE)

shutil.rmtree(TREE, ignore_errors=True)
for folder, package in FOLDERS.items():
    for source in Path(folder).rglob("*.p[xy]*"):
        copy = (TREE / "wgsdb" / package / source.relative_to(folder)).with_suffix(".py")
        if source.suffix not in (".py", ".pyx", ".pxd"):
            continue
        text = source.read_text(encoding="utf-8")
        if source.suffix != ".py":
            text = "".join(f"import {a or b}\n" for a, b in IMPORT.findall(text))
        copy.parent.mkdir(parents=True, exist_ok=True)
        with copy.open("a", encoding="utf-8") as file:
            file.write(text)

command = ["lint-imports", "--no-cache", "--no-logo"]
sys.exit(subprocess.call(command, env=os.environ | {"PYTHONPATH": str(TREE)}))
