"""The backends, and the parts to assemble others from."""

from mincostflow.impls.assembly import assemble

__all__ = ["assemble"]
