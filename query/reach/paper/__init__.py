"""The indexes of Qiao et al., Computing Weight Constraint Reachability in Large Networks."""
