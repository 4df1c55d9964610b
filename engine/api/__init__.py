"""The methods of `Database`, a file per family: check, plan, run a kernel, build answers."""
