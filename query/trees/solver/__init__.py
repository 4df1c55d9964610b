"""The methods `auto` and `exact`, which work on a copy of the terminals' neighbourhood."""
