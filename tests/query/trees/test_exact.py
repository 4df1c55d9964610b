import random

import pytest

from support.graphs import random_filters, random_model
from support.trees import assert_trees, random_terminals


@pytest.mark.parametrize("seed", range(60))
def test_every_tree_comes_in_order(make_db, seed):
    model, rng = random_model(seed, nodes=9, edges=15), random.Random(seed)
    db = model.load(make_db)
    for _ in range(8):
        terminals = random_terminals(rng, model, most=5)
        keywords = random_filters(rng) if rng.random() < 0.4 else {}
        keywords |= rng.choice([{}, {}, {"weight": "toll"}, {"balance": 0.5}, {"balance": 1}])
        method, k = rng.choice(["auto", "exact"]), rng.choice([1, 4, None])
        result = db.connect(terminals, k, method=method, **keywords)
        costs = assert_trees(model, result, terminals, k, **keywords)
        assert result.exact
        assert all(tree.lower_bound == pytest.approx(costs[0]) for tree in result)
