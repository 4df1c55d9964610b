import heapq
import math
import random

import pytest

from wgsdb.query.core.heap import drain

KEYS = {
    "spread": lambda rng, i: rng.uniform(-1e3, 1e3),
    "rising": lambda rng, i: i + rng.randint(0, 300),
    "falling": lambda rng, i: -i,
    "ties": lambda rng, i: rng.choice([0, 0, 0, 0, 0, 1, 2, math.inf]),
    "levels": lambda rng, i: i // 3000 + rng.randint(0, 1),
    "equal": lambda rng, i: 7,
}


@pytest.mark.parametrize("share", [0.1, 0.45, 0.5])
@pytest.mark.parametrize("keys", KEYS)
def test_heap_equals_heapq(keys, share):
    rng = random.Random(1)
    script = [None if rng.random() < share else (KEYS[keys](rng, i), i) for i in range(12_000)]
    pushed = [step for step in script if step]
    script += [None] * len(pushed)
    plain, expected = [], []
    for step in script:
        if step:
            heapq.heappush(plain, step[0])
        elif plain:
            expected.append(heapq.heappop(plain))
    popped = drain(script)
    assert [key for key, _ in popped] == expected
    assert sorted(popped) == sorted(pushed)
