import pytest

from mincostflow.adt import FLAG, NONE
from mincostflow.testing import ConformanceError, strict_backend

STRICT = strict_backend()


@pytest.mark.parametrize(
    ("misuse", "complaint"),
    [
        (lambda: STRICT.total_map(3, 0)[3], r"the key 3 is not in range\(3\)"),
        (lambda: STRICT.total_map(3, 0)[NONE], "the key -1 is not"),
        (lambda: STRICT.total_map(3, 0).fill(4, 0), "the key 3 is not"),
        (lambda: STRICT.total_map(3, 0).load([1, 2]), "2 values for 3 keys"),
        (lambda: STRICT.total_map(3, 2, FLAG), "the default 2 is beyond"),
        (lambda: STRICT.total_map(3, 1, FLAG).add(0, 1), "the value 2 is beyond"),
        (lambda: STRICT.total_map(3, 0).set(key=0, value=0.5), "is a float"),
        (lambda: STRICT.map(3, 9).update(0, -10), "the value -10 is beyond"),
        (lambda: STRICT.set(3).choose(), "precondition"),
        (lambda: STRICT.adjacency_map(2, 5).add_edge(2, 0), r"the node 2 is not in range\(2\)"),
        (lambda: STRICT.adjacency_map(5, 2).add_edge(0, 2), r"the edge 2 is not in range\(2\)"),
        (lambda: STRICT.adjacency_map(2, 2).add_edge(0, 1).add_edge(1, 1), "precondition"),
        (lambda: STRICT.priority_queue(3).pop(), "precondition"),
        (lambda: STRICT.priority_queue(3, 9).push(0, 10), "the priority 10 is beyond"),
    ],
)
def test_a_misuse_is_refused_where_it_happens(misuse, complaint):
    with pytest.raises(ConformanceError, match=complaint) as caught:
        misuse()
    assert str(caught.value).startswith(f"{__file__}, line {misuse.__code__.co_firstlineno}:")


def test_an_update_that_changes_nothing_still_ends_the_old_handle():
    old = STRICT.total_map(3, 7)
    assert old.fill(0, 1)[0] == 7
    with pytest.raises(ConformanceError, match="stale"):
        old.to_list()


def test_a_stale_argument_is_refused():
    other = STRICT.set(3)
    other.insert(1)
    with pytest.raises(ConformanceError, match=r"Set\.intersection: a stale handle"):
        STRICT.set(3).intersection(other)
