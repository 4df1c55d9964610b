"""`python -m wgsdb` is the `wgsdb` command."""

from wgsdb.tools.cli import main

main()
