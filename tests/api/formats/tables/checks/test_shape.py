import re

import pytest


@pytest.mark.parametrize(
    ("edges", "nodes", "doubt"),
    [
        ("A,Chicgo,1|A,Chicago,9", "A,5|Chicago,-5", "'Chicgo' leads nowhere.*Is it 'Chicago'"),
        ("A,NYC,1|A,New York,9", "A,5|New York,-5", "'NYC' leads nowhere"),
        ("Ulm DE,B,1|Ulm,B,9", "Ulm,5|B,-5", "'Ulm DE' cannot be reached"),
        ("A,B,1|Lyon,B,1", "A,5|Lyons,5|B,-5", "'Lyons' has an amount.*Is it 'Lyon'"),
        ("A,x,1|x,y,1|y,Depot,1|y,Depto,1|Depot,B,1", "A,5|B,-5", "'Depto' leads nowhere"),
        ("A,Köln,1|Cologne,B,1|A,x,1|x,y,1|y,B,1", "A,5|B,-5", "'Köln' leads nowhere"),
        ("A,B,1", "A,5|B,5", "no node has a demand, not even 'B'"),
        ("A,B,1", "A,|B,-5", "no node has a supply, not even 'A'"),
    ],
)
def test_a_loose_end_is_a_doubt(edges, nodes, doubt, read):
    assert re.search(doubt, read(f"from,to,cost|{edges}", nodes=f"node,supply|{nodes}").doubts)


@pytest.mark.parametrize(
    ("edges", "nodes"),
    [
        ("A,B,1|A,C,1", "A,5|B,-5|C,0|D,"),
        ("A,hub,1|hub,B,1", "A,5|B,-5"),
        ("n1,n2,1|n2,n3,1|n3,n4,1|n3,n5,1|n2,n6,1", "n1,5|n4,-5"),
    ],
)
def test_hubs_idle_nodes_and_side_roads_are_no_doubt(edges, nodes, read):
    assert not read(f"from,to,cost|{edges}", nodes=f"node,supply|{nodes}").doubts


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("A,B,1,,4,x|A,B,5,,,x|A,B,1.0,,4,x", "row 4 repeats .*row 2"),
        ("A,B,5,0,4,x|A,B,4,5,50,x", "row 3: .*discount"),
        ("A,B,1,,4,x|A,B,1,,4,y", "^$"),
        ("A,B,1,,,x|A,B,1,,,x", "^$"),
    ],
)
def test_parallel_rows_are_a_doubt_only_if_they_may_count_twice(rows, doubt, read):
    assert re.search(doubt, read(f"from,to,cost,min,max,carrier|{rows}").doubts)
