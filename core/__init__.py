"""All that is true of flows whichever algorithm or backend finds them.

No package here imports its own modules, so that algorithms can use those that need no numpy
without loading the others.
"""
