"""Answers as text and as pictures. Nothing here needs another program or a network."""
