"""What every family shares: the heap, the search, the budget, the tolerances and the outcome."""
