"""What tests share: seeded graphs, plain oracles and the shell."""
