"""Benchmarks against peers, measured in one run: `python -m wgsdb.tools.bench [NAME ...]`.

Each module here with a `run(bench)` is a benchmark of its own name.
"""
