"""Flow theory: networks, exact numbers, residual networks, reductions and certificates.

This package imports nothing itself, so that algorithms can use its numpy-free modules
(``problem``, ``residual`` and ``uncapacitated``) without loading the others.
"""
