import sys
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

import mincostflow as mcf
from mincostflow._presenting.pictures.layout import arrange
from mincostflow._presenting.pictures.scene import Look, scene_of
from mincostflow._results.solution import parts_of
from mincostflow.testing import random_network
from tests.networks import build, case

AWKWARD = ["$x$", "<b>", "=1+1", r"$\frac{$", "東京"]


def scene(network, max_nodes=30, **options):
    return scene_of(*parts_of(mcf.solve(network, **options)), max_nodes)


def looks(picture, look):
    return {
        (picture.boxes[arrow.tail].name, picture.boxes[arrow.head].name, arrow.note)
        for arrow in picture.arrows
        if arrow.look == look
    }


def awkward():
    edges = [(tail, "end\x00", 0, None, 1) for tail in AWKWARD]
    return mcf.solve(build(dict.fromkeys(AWKWARD, 1) | {"end\x00": -5}, edges))


def test_labels_stay_text_in_an_svg(tmp_path):
    awkward().draw(tmp_path / "a.svg")
    texts = {text.text for text in ElementTree.parse(tmp_path / "a.svg").iterfind(".//{*}text")}
    assert {*AWKWARD, r"end\x00"} <= texts


@pytest.mark.parametrize(
    "name", ["empty", "bottleneck", "unbalanced", "unbounded_negative_loop", "negative_lower_bound"]
)
def test_each_status_gives_a_png_with_its_headline(tmp_path, name):
    solution = mcf.solve(case(name))
    figure = solution.draw(tmp_path / "a.PNG")
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")
    assert any(text.get_text().lower().startswith(solution.status) for text in figure.axes[0].texts)


@pytest.mark.parametrize("max_nodes", [2, 30])
@pytest.mark.parametrize("flows", [None, [1, 0, 2]])
def test_a_stopped_solution_is_drawn_with_what_flows_it_has(tmp_path, flows, max_nodes):
    network = mcf.Network.from_arrays([0, 1, 2], [1, 2, 3], supply=[3, 0, 0, -3])
    stopped = mcf.Solution(network, "stopped", flows=flows)
    figure = stopped.draw(tmp_path / "a.svg", max_nodes=max_nodes)
    texts = [text.get_text() for text in figure.axes[0].texts]
    assert any(text.startswith("Stopped") for text in texts)
    shown = looks(scene_of(*parts_of(stopped), max_nodes), Look.FLOW)
    assert (("2", "3", "2") in shown) == (flows is not None)


@pytest.mark.parametrize("balance", ["exact", "partial"])
def test_a_solve_that_met_its_time_limit_is_drawn(balance):
    stopped = mcf.solve(case("bottleneck"), balance=balance, time_limit=0)
    assert any(text.get_text().startswith("Stopped") for text in stopped.draw().axes[0].texts)


def test_width_follows_flow_and_full_edges_are_marked():
    picture = scene(case("parallel_and_opposite_edges"))
    assert [arrow.weight for arrow in picture.arrows] == [3 / 8, 1, 4 / 8]
    assert looks(picture, Look.FULL) == {("u", "v", "3 / 3"), ("u", "v", "8 / 8")}


def test_the_cut_and_the_cycle_are_marked():
    assert looks(scene(case("bottleneck")), Look.CUT) == {("s", "b", "≤ 3"), ("a", "t", "≤ 4")}
    cycle = looks(scene(case("unbounded_far_from_the_supply")), Look.CYCLE)
    assert cycle == {("2", "3", "cost -2"), ("3", "2", "cost 1")}


def test_a_large_network_is_reduced_to_its_heaviest_routes():
    sizes = np.arange(1, 51)
    network = mcf.Network.from_arrays(sizes - 1, sizes + 49, supply=[*sizes, *-sizes])
    picture = scene(network, max_nodes=6)
    assert {note for *_, note in looks(picture, Look.FLOW)} == {"50", "49", "48"}
    assert "6 of 100 nodes and 3 of 50 edges" in picture.caption


def test_no_box_covers_another_box_or_a_waypoint():
    for seed in range(25):
        picture = scene(random_network(seed, nodes=12), max_nodes=8)
        sizes = np.full((len(picture.boxes), 2), (0.8, 0.4))
        if not len(sizes):
            continue
        layout = arrange(sizes, picture.arrows, [0.5] * len(picture.arrows))
        assert len(picture.boxes) <= 8
        for one, other in combinations(layout.centres, 2):
            assert (abs(one - other) >= sizes[0]).any()
        for point in (point for way in layout.waypoints.values() for point in way):
            assert (abs(layout.centres - point) >= sizes / 2).any(axis=1).all()


def test_positions_are_followed():
    solution = mcf.solve(case("bottleneck"))
    positions = {"s": (9, 0), "a": (5, 2), "b": (5, -2), "t": (0, 0)}
    texts = solution.draw(positions=positions).axes[0].texts
    spots = {text.get_text(): text.get_position() for text in texts}
    assert all(np.allclose(spots[name], place, atol=0.5) for name, place in positions.items())
    with pytest.raises(mcf.InputError, match="node 't'"):
        solution.draw(positions=positions | {"t": None})


def towns(count=160):
    random = np.random.default_rng(0)
    places = random.normal(size=(count, 2)) * (3, 1.5)
    names = [f"Town number {node}" for node in range(count)]
    cost = np.hypot(*(places[:12, None] - places[12:]).T).T
    demand = random.integers(1, 50, count - 12)
    plan = mcf.transport(400, demand, cost, balance="surplus", labels=(names[:12], names[12:]))
    return plan, dict(zip(names, places, strict=True))


def test_a_map_shows_every_node_and_no_label_overlaps_another():
    plan, positions = towns()
    figure = plan.draw(positions=positions)
    axes = figure.axes[0]
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in axes.texts]
    assert 30 < len(boxes) < 160
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert len(axes.collections[0].get_segments()) == np.count_nonzero(plan.plan)
    dots = [each for each in axes.collections if type(each).__name__ == "PathCollection"]
    assert sum(len(each.get_offsets()) for each in dots) == 160


def test_a_large_map_tells_of_the_nodes_that_have_no_place():
    plan, positions = towns()
    del positions["Town number 20"]
    assert "1 node without" in plan.draw(positions=positions).texts[0].get_text()
    with pytest.raises(mcf.InputError, match="positions needs"):
        plan.draw(positions={})


@pytest.mark.parametrize(
    ("name", "key"),
    [("bottleneck", "across the cut"), ("unbounded_negative_loop", "negative cycle")],
)
def test_a_map_marks_what_is_in_the_way(name, key):
    network = case(name)
    positions = {label: (at, at % 2) for at, label in enumerate(network.nodes)}
    legend = mcf.solve(network).draw(positions=positions).legends[0]
    assert key in [text.get_text() for text in legend.get_texts()]


def test_an_unknown_extension_is_refused_and_the_file_kept(tmp_path):
    (tmp_path / "routes.csv").write_text("kept")
    with pytest.raises(mcf.InputError, match=r"\.png"):
        awkward().draw(tmp_path / "routes.csv")
    assert (tmp_path / "routes.csv").read_text() == "kept"


def test_a_notebook_gets_escaped_text_and_a_picture():
    page = awkward()._repr_html_()
    assert "&lt;b&gt;" in page
    assert "<b>" not in page
    assert "$x$" not in page
    assert "<img" in page


def test_a_notebook_does_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    for module in ("figure", "solution"):
        monkeypatch.delitem(
            sys.modules, f"mincostflow._presenting.pictures.{module}", raising=False
        )
    page = awkward()._repr_html_()
    assert "Optimal" in page
    assert "<img" not in page
    with pytest.raises(mcf.MissingExtraError, match="pip install"):
        awkward().draw()
