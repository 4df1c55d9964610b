"""2-hop labels: exact distances from two short lists."""
