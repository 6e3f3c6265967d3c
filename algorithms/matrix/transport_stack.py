"""Transport for a stack of small problems, from raw masses and costs to exact plans in one run.

Each problem takes the steps that a large one takes in separate runs: its masses are spelt as
integers, its costs are rounded, the simplex runs, and near ties are looked for. Of the rules for
float amounts it applies only the commonest, by which the largest supply absorbs an error of
summing. A problem that would need another rule, or any repair, is left open.
"""

from typing import Any

from mincostflow.adt import INDEX, NONE, Observer, TotalMap
from mincostflow.adt.computed import ColumnOf, Constant, RowOf
from mincostflow.adt.keys import WORD, Lookup
from mincostflow.adt.workspace import Workspace
from mincostflow.algorithms.matrix.assignment import largest_cost
from mincostflow.algorithms.matrix.decimals import Decimals, new_decimals, powers_of_ten
from mincostflow.algorithms.matrix.interface import Matrix, Support
from mincostflow.algorithms.matrix.rounding import Encoding, rounded
from mincostflow.algorithms.matrix.stack import is_proved
from mincostflow.algorithms.simplex.basic_edges import BasicEdges, read_basis
from mincostflow.algorithms.simplex.edges import Edges, no_edges
from mincostflow.algorithms.simplex.solver import cold_state, optimise, published
from mincostflow.core.problem import UNBOUNDED, Problem

AMOUNT_LIMIT = 2**126
_MASS_BITS, _COST_BITS = 114, 128
"""The longest numerators. Some 500 masses then fit the limit, and their cost 256 bits."""

_ROUND_OFF_BITS = 18
"""No flow above the total shifted by this many bits counts as round-off, in any float type."""

LIMB_BITS, TOTAL_LIMBS = 62, 5
"""Long numbers are handed back in pieces of so many bits, the lowest first and the last signed."""

COUNT, PLACES, ADJUSTED, MISS, COST_PLACES, TOTAL = 0, 1, 2, 3, 5, 6
HEADER = TOTAL + TOTAL_LIMBS
"""A problem's *record* starts with these keys.

``COUNT`` is the number of pairs in use, or ``NONE`` if the problem is left open. Amounts are over
ten to the ``PLACES``. The two limbs at ``MISS`` were taken off the supply of the row ``ADJUSTED``.
The ``TOTAL`` cost has ``COST_PLACES`` more, unless that is ``NONE`` and it is not known.

Four lists follow, with a key for each node: the rows of the pairs, rising, their columns, and the
low and the high limbs of their amounts.
"""


def record_length(nodes: int) -> int:
    return HEADER + 4 * nodes


def transport_each(
    space: Workspace,
    encoding: Encoding,
    mass_encoding: Encoding,
    limit: int,
    product_limit: int,
    count: int,
    matrices: int,
    height: int,
    width: int,
    costs: Lookup,
    masses: Lookup,
    records: TotalMap,
    observer: Observer,
) -> TotalMap:
    """Fill in a record for each of so many problems.

    Args:
        limit, product_limit: ``AMOUNT_LIMIT`` and ``PRODUCT_LIMIT``, widened.
        costs: The words of a matrix for each problem, row by row, or of one that serves them all.
        masses: Those of each problem's supplies, and then of its demands with a minus sign.
    """
    nodes, cells = height + width, height * width
    for place in range(count):
        space.clear()
        first = place * record_length(nodes)
        records = records.set(first + COUNT, NONE)
        spelt = new_decimals(space, nodes, powers_of_ten(space, product_limit))
        for node in range(nodes):
            spelt = spelt.spelling(node, masses[place * nodes + node], mass_encoding)
        supply, total, records = _supplies(
            space.total_map(nodes, 0, limit), spelt, mass_encoding, height, nodes, records, first
        )
        words = space.total_map(cells, 0, None)
        for cell in range(cells):
            words = words.set(cell, costs[(place % matrices) * cells + cell])
        cost = space.total_map(cells, 0, None)
        cost, rounding = rounded(
            words, encoding, height, width, False, largest_cost(nodes + 1), cost
        )
        if total == 0 or rounding.largest == 0:
            continue
        matrix = Matrix(height, width, cost, False)
        used, price = _optimum(space, matrix, supply, rounding.largest, limit, observer)
        if observer.spend(0):
            break
        is_plain = mass_encoding.fraction == 0 or _is_dearest_well_used(
            used, words, encoding, total
        )
        if is_plain and is_proved(
            space, matrix, Support(used.size, used.edge, price), words, rounding
        ):
            records = _with_pairs(space, used, height, nodes, records, first)
            for key in range(used.size):
                spelt = spelt.spelling(key, words[used.edge[key]], encoding)
            records = _with_total(used, spelt, records, first)
    return records


def _supplies(
    supply: TotalMap,
    spelt: Decimals,
    encoding: Encoding,
    height: int,
    nodes: int,
    records: TotalMap,
    first: int,
) -> tuple[TotalMap, int, TotalMap]:
    """The balanced supplies in integers, and their total, which is 0 if they will not do."""
    places = spelt.common_places(nodes)
    miss = both = largest = used = 0
    has_many_digits = False
    for node in range(0 if places == NONE else nodes):
        mass = spelt.numerator(node, places)
        if mass.bit_length() > _MASS_BITS or (mass < 0 if node < height else mass > 0):
            both = 0
            break
        supply = supply.set(node, mass)
        miss, both, used = miss + mass, both + abs(mass), used + (mass != 0)
        largest = node if mass > supply[largest] else largest
        has_many_digits |= spelt.places[node] > 4 and abs(spelt.digits[node]) >= 1000
    # Summing k floats in pairs errs by at most ε ⌈log₂ k⌉ times the sum of their magnitudes.
    is_explained = abs(miss) << encoding.fraction <= (used - 1).bit_length() * both
    if both == 0 or (miss != 0 and not (has_many_digits and is_explained)):
        both = miss = 0
    records = records.set(first + PLACES, places).set(first + ADJUSTED, largest)
    records = _with_limbs(records, first + MISS, 1, 2, miss)
    return supply.add(largest, -miss), (both + abs(miss)) >> 1, records


def _optimum(
    space: Workspace,
    matrix: Matrix,
    supply: TotalMap,
    largest: int,
    limit: int,
    observer: Observer,
) -> tuple[BasicEdges, TotalMap]:
    """The cells in use, and the potentials."""
    (height, width, _, _), nodes = matrix, matrix.height + matrix.width
    maps: Any = RowOf(width), ColumnOf(width, height), matrix.cost, Constant(UNBOUNDED)
    problem = Problem(nodes, height * width, maps[0], maps[1], maps[2], maps[3], supply, limit)
    # A first tree takes no cell from a row or column that has an amount, so none is offered.
    state = cold_state(space, problem, no_edges(space, height * width, WORD, limit), largest)
    state = state._replace(edges=_with_all_cells(matrix, state.edges, state.number))
    state = published(nodes, optimise(state, nodes + 1, 0, False, observer)[0])
    blank = BasicEdges(
        0,
        space.total_map(nodes, 0, INDEX),
        space.total_map(nodes, 0, INDEX),
        space.total_map(nodes, 0, INDEX),
        space.total_map(nodes, 0, limit),
    )
    return read_basis(nodes, state.tree, state.edges, False, blank), state.price


def _with_all_cells(matrix: Matrix, edges: Edges, number: TotalMap) -> Edges:
    """They go by diagonals, so that a block of them has many rows and many columns."""
    height, width, cost, _ = matrix
    for start in range(width):
        column = start
        for row in range(height):
            cell, ends = row * width + column, (number[row], number[height + column])
            edges = edges.holding(cell, ends, cost[cell], edges.unlimited)
            column = column + 1 if column + 1 < width else 0
    return edges


def _is_dearest_well_used(used: BasicEdges, words: Lookup, encoding: Encoding, total: int) -> bool:
    """Whether the dearest cell in use carries more than round-off, so that none is prohibitive."""
    dearest = 0
    for key in range(used.size):
        if abs(encoding.key(words[used.edge[key]])) > abs(encoding.key(words[used.edge[dearest]])):
            dearest = key
    return used.amount[dearest] > total >> _ROUND_OFF_BITS


def _with_pairs(
    space: Workspace, used: BasicEdges, height: int, nodes: int, records: TotalMap, first: int
) -> TotalMap:
    """A counting sort by row, in which ``cursor[row]`` is where the row's next pair goes."""
    cursor = space.total_map(height + 1, 0, INDEX)
    for key in range(used.size):
        cursor = cursor.add(used.tail[key] + 1, 1)
    for row in range(height):
        cursor = cursor.add(row + 1, cursor[row])
    for key in range(used.size):
        row = used.tail[key]
        at, cursor = first + HEADER + cursor[row], cursor.add(row, 1)
        records = records.set(at, row).set(at + nodes, used.head[key] - height)
        records = _with_limbs(records, at + 2 * nodes, nodes, 2, used.amount[key])
    return records.set(first + COUNT, used.size)


def _with_total(used: BasicEdges, costs: Decimals, records: TotalMap, first: int) -> TotalMap:
    places, total = costs.common_places(used.size), 0
    for key in range(0 if places == NONE else used.size):
        cost = costs.numerator(key, places)
        if cost.bit_length() > _COST_BITS:
            places = NONE
            break
        total += cost * used.amount[key]
    records = records.set(first + COST_PLACES, places)
    return _with_limbs(records, first + TOTAL, 1, TOTAL_LIMBS, total)


def _with_limbs(records: TotalMap, key: int, stride: int, limbs: int, number: int) -> TotalMap:
    for limb in range(limbs - 1):
        piece = (number >> (limb * LIMB_BITS)) & ((1 << LIMB_BITS) - 1)
        records = records.set(key + limb * stride, piece)
    return records.set(key + (limbs - 1) * stride, number >> ((limbs - 1) * LIMB_BITS))
