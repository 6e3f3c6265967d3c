"""Blocks for a file that came without any. Guessing only proposes them, and builds no network.

``proposing`` takes these steps, and collects the result in a ``draft``:

1. ``cutting`` finds the tables of a sheet by its ``sketch``. Each is a ``panel`` with an
   ``outline`` of labels, and the ``book`` says what its title and header suggest.
2. The edges are ``lists`` under a ``heading`` (``from_lists``), or ``grids`` with ``margins``, of
   which ``stages`` chooses some (``from_grids``). Failing that, they are a ``bare`` matrix or an
   ``unheaded`` list. A saved ``solver_model`` settles what it can.
3. ``nodes`` adds the ``node_lists``, or else the ``lines`` that ``amounts`` has ``found`` best.
4. ``leftovers`` tells of whatever was not read and may matter.
"""
