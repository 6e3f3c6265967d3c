"""What one run measures, and at what size."""

from typing import NamedTuple

from benchmarks.awkward import SHAPES
from benchmarks.families import FAMILIES, Instance

QUICK_SIZES = {
    "sparse": 1_024,
    "dense": 256,
    "road": 30,
    "image": 20,
    "transport": 100,
    "assignment": 100,
    "tracking": 1_000,
    **dict.fromkeys(SHAPES, 30),
}


class Settings(NamedTuple):
    """``inputs`` names families and public files. None means all of them."""

    inputs: list[str] | None = None
    repeats: int = 5
    seed: int = 0
    quick: bool = False

    def wants(self, name: str) -> bool:
        return self.inputs is None or name in self.inputs

    def generate(self, family: str) -> Instance:
        size = {"size": QUICK_SIZES[family]} if self.quick else {}
        return (FAMILIES | SHAPES)[family](seed=self.seed, **size)
