"""Every number that steers the solver. None affects what is proven, only how soon.

They were tuned on Tracks 1 and 3 of PACE 2018; `tools/bench/trees.py` holds Track 2 out.
Those under "Reading" were chosen on DBLP and grids, and those under "Prizes" on the sets JMP and
CRR of the 11th DIMACS Challenge.
A step is about the work of one arc. A pair is a range that a number is drawn from at random.
"""

# Reading. Until the groups are joined, the region grows by this factor between two looks.
JOIN_GROWTH = 1.25
# After that it grows by this factor, and this many arcs, between two quick trees.
REGION_GROWTH, REGION_STEP = 4, 4096
# `auto` reads on until it has this many arcs, or `REGION_GROWTH` times what joined the groups.
REGION_ARCS = 1 << 21
# The subset tables are quickest for this many terminals, with this many edges of a tree to each.
TABLED_TERMINALS, TABLED_EDGES = 8, 20
# For another method's bound, this share of the arcs that it read, besides the terminals' own.
BOUND_SHARE = 1 / 8

# Work. With no timeout, `auto` takes this many steps, and this many more per edge of the region.
STEPS, STEPS_PER_EDGE = 3e6, 200
# With this many terminals the subset search is expected to finish; with very few, to be quickest.
FEW, VERY_FEW = 12, 4
# The steps that a proof is worth if there are few, and that each further tree is worth.
PROOF_STEPS, RANK_STEPS_IF_FEW, RANK_STEPS = 4e8, 1e8, 3e7
# The shares of the time left that go to the first of several trees, and to each further one.
FIRST_TREE_TIME, NEXT_TREE_TIME = 0.8, 0.75
# STAR's tree is a candidate for up to this many terminals. Its work is quadratic in them.
STAR_TERMINALS = 500
# The steps for an ascent that may be cut short: these, and `STEPS_PER_EDGE`.
ASCENT_STEPS = 1e5

# Turns. The activity that has been charged least goes next. A turn counts as at least:
TURN_STEPS = 1000
# Its steps are charged in full, or at these rates if it found a cheaper tree or shrank the graph.
GAIN_RATE, SHRINK_RATE = 0.3, 0.25
# A fruitless ascent is charged once more than the last, up to this rate.
MOST_ASCENT_RATE = 4
# A graph counts as shrunk with this share of its edges left; with the second, the turn is free.
SHRUNK, MUCH_SHRUNK = 0.95, 0.6
# Reductions go on while a round leaves less than this share of the edges.
REDUCTION_SHRINK = 0.9

# Dual ascent. A terminal's turn ends once its cut is this many times the next smallest.
CUT_GROWTH = 1.25
# Trees are sought among edges within a share of the gap, which rises so each round, up to a most.
CORE_SHARE_STEP, MOST_CORE_SHARE = 0.1, 0.3
CORE_STEPS_PER_EDGE = 50

# Local search. The most sweeps of a descent, and of one under perturbed costs.
PASSES, PERTURBED_PASSES = 50, 2
# Costs are perturbed by up to this share; small shares are drawn more often.
PERTURBATION = 0.02, 0.52
# The chances of starting from the last local optimum, and of starting afresh.
FROM_LAST, AFRESH = 0.6, 0.2
# How deep the solvers of sub-instances nest.
DEPTH = 2

# Annealing. It is for trees with at most this many edges to a terminal.
ANNEALED_EDGES = 4
# The first temperature, as a share of the tree's median edge, and the share of it that is lost.
TEMPERATURE, COOLING = (0.07, 0.19), 0.6
# Moves for each edge of the tree: they double from run to run, between these.
FIRST_SWEEPS, MOST_SWEEPS = 200, 10_000
MOVES_PER_ROOT = 256

# Subset search. Its first try gets these steps, and these for each edge and terminal; times the
# third if there are few terminals. Each further try gets this many times more.
SUBSET_STEPS, SUBSET_STEPS_PER_EDGE, SUBSET_FACTOR_IF_FEW = 1e5, 20, 30
SUBSET_GROWTH = 3
SUBSET_RATE_IF_FEW = 0.25
# How often it may turn out not to fit before a proof is given up.
REFUSALS = 3

# Ranking. The first limit is this share above the optimum, and the margin then grows so.
FIRST_MARGIN, MARGIN_GROWTH = 0.01, 3

# Prizes and directed trees. With no timeout, branch and bound takes this many steps, and
# `STEPS_PER_EDGE`. With no `k`, this many trees are kept in case none can be ranked.
BRANCH_STEPS = 2e7
RUNNERS_UP = 100
# Around prizes the region grows by this factor, and this many arcs, between two bounds.
STAGE_GROWTH, STAGE_STEP = 2, 2048
# Annealing keeps to the arcs within this share of the gap.
CORE_SHARE = 0.1, 0.5
# The steps for joining a tree's terminals anew, for each edge that is left after reductions.
REJOIN_STEPS_PER_EDGE = 500
# The subset tables may take this many steps for each edge more than has been done: an ascent's.
TABLE_STEPS_PER_EDGE = 50
