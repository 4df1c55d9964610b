"""The shell, demo, generators and benchmarks. Uses only the public API."""
