"""Imported by the process that the trials' children are forked from, to do their imports once."""

import tempfile

import wgsdb
from wgsdb.tools.stress import flips

with tempfile.TemporaryDirectory() as folder:
    flips.build(f"{folder}/warm.wgs", seed=0)
    with wgsdb.open(f"{folder}/warm.wgs") as db:
        flips.answers(db)
        db.check()
        db.vacuum()
