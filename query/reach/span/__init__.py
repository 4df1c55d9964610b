"""The span index: a spanning forest for every low end, stored as their differences."""
