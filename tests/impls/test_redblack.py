import math
import random

import pytest

import mincostflow as mcf
from mincostflow.impls import redblack_tree as rb
from mincostflow.impls.redblack import BACKEND, ListSet, TreeQueue, TreeSet, list_set
from tests.networks import CASES, case


def height(tree):
    return 1 + max(height(tree[1]), height(tree[4])) if tree else 0


def leaf(colour, key):
    return colour, None, key, 0, None


@pytest.mark.parametrize("keys", [5, 20, 150])
def test_random_updates_keep_the_invariant_and_every_old_version(keys):
    rng, tree, model, history = random.Random(keys), None, {}, []
    for turn in range(2500):
        key = rng.randrange(keys)
        if rng.random() < (0.7 if turn // 300 % 2 else 0.3):
            tree, model = rb.delete(tree, key), {k: v for k, v in model.items() if k != key}
        else:
            tree, model = rb.update(tree, key, turn), model | {key: turn}
        assert rb.invariant(tree)
        history.append((tree, model))
    for tree, model in history:
        assert list(rb.items(tree)) == sorted(model.items())


def test_sorted_input_leaves_the_tree_shallow():
    tree = None
    for key in range(5000):
        tree = rb.update(tree, key, key)
    assert height(tree) <= 2 * math.log2(5001)
    for key in range(4900):
        tree = rb.delete(tree, key)
    assert height(tree) <= 2 * math.log2(101)
    assert rb.least(tree) == 4900


@pytest.mark.parametrize(
    "tree",
    [
        pytest.param(leaf(rb.RED, 1), id="red root"),
        pytest.param((rb.BLACK, leaf(rb.RED, 2), 1, 0, None), id="order"),
        pytest.param((rb.BLACK, leaf(rb.BLACK, 0), 1, 0, None), id="black height"),
        pytest.param((rb.BLACK, (rb.RED, leaf(rb.RED, 0), 1, 0, None), 2, 0, None), id="red-red"),
    ],
)
def test_the_invariant_rejects_a_broken_tree(tree):
    assert not rb.invariant(tree)


def test_the_containers_notice_parts_that_disagree():
    assert not TreeSet(leaf(rb.BLACK, 1), 2).invariant()
    assert not TreeQueue(None, leaf(rb.BLACK, 1)).invariant()
    assert not ListSet((1, 1)).invariant()


def test_the_queue_pops_by_priority_and_then_by_key():
    queue = BACKEND.priority_queue(9).push(4, 7).push(2, 7).push(5, 9).push(5, 0).push(2, 8)
    popped = []
    while not queue.is_empty():
        assert queue.invariant()
        popped.append(queue.least())
        queue = queue.pop()
    assert popped == [5, 2, 4]


@pytest.mark.parametrize("make", [list_set, BACKEND.set])
def test_a_set_behaves_as_a_builtin_set(make):
    rng, keys, model = random.Random(1), make(20), set()
    for _ in range(300):
        key = rng.randrange(20)
        if rng.random() < 0.6:
            keys, model = keys.insert(key), model | {key}
        else:
            keys, model = keys.delete(key), model - {key}
        assert keys.invariant()
        assert (keys.to_list(), keys.size()) == (sorted(model), len(model))
        assert keys.filter(lambda k: k % 2).to_set() == {k for k in model if k % 2}


@pytest.mark.parametrize("name", CASES)
def test_the_papers_instantiation_solves_every_case(name):
    printed = mcf.assemble("printed", map=BACKEND.map, set=list_set)
    solution = mcf.solve(case(name), "orlin", printed, paths="bellman-ford", schedule="paper")
    assert solution.status == CASES[name]["status"]
    mcf.verify(case(name), solution)
