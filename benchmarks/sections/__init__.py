"""Each section is a function from Settings to Figures. Its docstring is its printed heading."""

from collections.abc import Callable, Iterator

from benchmarks.figures import Figure
from benchmarks.sections import (
    algorithms,
    batches,
    calls,
    clustering,
    command,
    default,
    drop_in,
    edits,
    floats,
    large,
    max_flow,
    points,
    tables,
    warm,
    what_if,
)
from benchmarks.sections.specialists import distances, hard_networks, matching, vision
from benchmarks.settings import Settings

SECTIONS: dict[str, Callable[[Settings], Iterator[Figure]]] = {
    "shapes": default.large_shapes,
    "held_out": default.held_out,
    "assignments": matching.assignments,
    "samples": distances.samples,
    "images": distances.images,
    "cuts": vision.graph_cuts,
    "networks": hard_networks.networks,
    "calls": calls.everyday_calls,
    "batches": batches.stacks,
    "chains": default.growth_on_chains,
    "simplex": algorithms.simplex,
    "scaling": algorithms.scaling,
    "floats": floats.wide_floats,
    "points": points.between_points,
    "max_flow": max_flow.maximum_flows,
    "warm": warm.warm_start,
    "edits": edits.few_edits,
    "what_if": what_if.all_ranges,
    "command": command.whole_command,
    "first": command.first_calls,
    "csv": tables.large_csv,
    "large": large.large_network,
    "networkx": drop_in.drop_in,
    "clustering": clustering.constrained_k_means,
}
