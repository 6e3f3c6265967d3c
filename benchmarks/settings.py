"""What one run measures, and at what size."""

from typing import NamedTuple

from benchmarks.families import Instance
from benchmarks.shapes import SHAPES


class Settings(NamedTuple):
    """``inputs`` names shapes and public files. None means all of them."""

    inputs: list[str] | None = None
    repeats: int = 5
    seed: int = 0
    quick: bool = False

    def wants(self, name: str) -> bool:
        return self.inputs is None or name in self.inputs

    def generate(self, name: str) -> Instance:
        make, quick_size = SHAPES[name]
        return make(self.seed, quick_size) if self.quick else make(self.seed)
