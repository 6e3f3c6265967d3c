"""Link detections in video frames into tracks. The number of tracks comes out of the solve."""

import math
from itertools import pairwise, product

import mincostflow as mcf

# (x, y, confidence) by frame: two objects that cross, and two false alarms.
frames = [
    [(0, 0, 0.95), (9, 1, 0.90)],
    [(2, 1, 0.90), (7, 3, 0.85), (20, 20, 0.55)],
    [(4, 1, 0.60), (5, 5, 0.90)],
    [(6, 2, 0.95), (3, 6, 0.90), (15, 0, 0.40)],
]
START_COST, COST_PER_PIXEL = 1.0, 0.3

# A track is a cycle through "outside". Each detection is an edge that one track may use, and
# that pays for itself if the detector is confident.
network = mcf.Network()
for time, frame in enumerate(frames):
    for x, y, confidence in frame:
        spot = (time, x, y)
        network.add_edge("outside", ("in", spot), cost=START_COST)
        network.add_edge(("in", spot), ("out", spot), math.log(1 / confidence - 1), capacity=1)
        network.add_edge(("out", spot), "outside", cost=START_COST)
for time, (now, then) in enumerate(pairwise(frames)):
    for (*here, _), (*there, _) in product(now, then):
        cost = COST_PER_PIXEL * math.dist(here, there)
        network.add_edge(("out", (time, *here)), ("in", (time + 1, *there)), cost)

solution = mcf.solve(network)
used = [edge for edge, flow in zip(network.edges(), solution.flows, strict=True) if flow]
following = {edge.tail: edge.head for edge in used}
for node in (edge.head for edge in used if edge.tail == "outside"):
    track = []
    while node != "outside":
        track.append(node[1][1:])
        node = following[following[node]]
    print("Track:", *track)
