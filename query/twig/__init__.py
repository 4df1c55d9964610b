"""Ranked twig queries: the cheapest occurrences of a tree pattern."""
