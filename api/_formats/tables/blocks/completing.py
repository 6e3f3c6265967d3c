"""What a user may leave out of blocks, put in. Afterwards each has its ends, or else its nodes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mincostflow._formats.tables.account import Account
from mincostflow._formats.tables.blocks.block import (
    LANE,
    OF_EDGES,
    OF_NODES,
    Block,
    Constant,
    Guess,
    Value,
)
from mincostflow._formats.tables.blocks.unfolding import shape_of
from mincostflow._presenting.wording import counted
from mincostflow.core.errors import InputError

END_OF = {"supply": "tail", "demand": "head"}
PRICE_OF = {"supply": "surplus_cost", "demand": "shortage_cost"}
_OF_TAKERS = ("demand", "shortage_cost")


def with_ends(blocks: Sequence[Block]) -> tuple[list[Block], list[Block]]:
    """The blocks of edges, and those of nodes.

    A grid without a tail or a head is numbered. Amounts and terms without a node belong to the
    tails, or to the heads if they are of demand: those of their own block, or else of the first.
    """
    numbered = [_numbered(block) if block.has_edges else block for block in blocks]
    edges = [block for block in numbered if block.has_edges]
    for block in (block for block in blocks if "node" in block.roles):
        for role in sorted(block.roles.keys() & set(OF_EDGES) - {"cost", "capacity"}):
            raise InputError(
                f"{block.name}: a block has both a node and a {role}. Give the edges and the nodes "
                "a block each."
            )
    if not edges:
        raise InputError("no block has edges. Give one with a tail, a head and a cost.")
    nodes: list[Block] = []
    for block in numbered:
        own = block if block.has_edges else edges[0]
        nodes += [block] if "node" in block.roles else _at_the_ends(block, own)
    return [block.but(**dict.fromkeys(OF_NODES)) for block in edges], nodes


def _numbered(block: Block) -> Block:
    if LANE in block.roles or {"tail", "head"} <= block.roles.keys():
        return block
    shape = shape_of(block.but(**dict.fromkeys(OF_NODES)))
    given = block.roles.get("tail") or block.roles.get("head")
    is_turned = given is not None and given.shape[int("head" not in block.roles)] > 1
    axes = dict(zip(("tail", "head"), (1, 0) if is_turned else (0, 1), strict=True))
    ends = {
        end: block.roles.get(end) or Constant.numbering(shape[axis], axis)
        for end, axis in axes.items()
    }
    return replace(block, roles={**ends, **block.roles})


def _at_the_ends(block: Block, edges: Block) -> Iterator[Block]:
    own = {role: value for role, value in block.roles.items() if role in OF_NODES}
    for side, end in END_OF.items():
        roles = {role: it for role, it in own.items() if (role in _OF_TAKERS) == (end == "head")}
        if roles and end not in edges.roles:
            raise InputError(f"{block.name}: say with node= whose {side} this is.")
        if roles:
            yield replace(block, roles={"node": edges.roles[end], **roles})


def is_numbered(edges: Sequence[Block], nodes: Sequence[Block]) -> bool:
    """Whether rows and columns go by number alone, so that row 1 and column 1 are two nodes."""
    ends = [value for block in edges for value in block.roles.values() if _is_numbering(value)]
    return bool(ends) and all(
        _is_numbering(block.roles["node"]) for block in nodes if block.roles.keys() & END_OF
    )


def _is_numbering(value: Value) -> bool:
    return isinstance(value, Constant) and value.is_numbering


def with_unit_amounts(grid: Block, nodes: list[Block], account: Account) -> list[Block]:
    """The blocks of nodes, where each tail or head of a grid counts 1 if its side has no amounts.

    Without any amounts that is an assignment, which matches all of the smaller side.
    """
    stated = {"supply" if role == "capacity" else role for block in nodes for role in block.roles}
    lacking = [side for side in END_OF if side not in stated]
    counts = {side: len(grid.roles[end].labels) for side, end in END_OF.items()}
    is_down = {side: grid.roles[end].shape[1] == 1 for side, end in END_OF.items()}
    units = {side: "row" if is_down[side] else "column" for side in END_OF}
    added = {}
    for side in lacking:
        roles = {"node": grid.roles[END_OF[side]], side: Constant.of("1")}
        if len(lacking) == 2 and counts[side] > min(counts.values()):
            roles[PRICE_OF[side]] = Constant.of("0")
        guess = grid.guess and Guess({"node": ""}, grid.guess.titles)
        added[side] = Block(roles, grid.none, guess)
    if len(lacking) == 2:
        size = " and ".join(counted(counts[side], units[side]) for side in END_OF)
        account.notes.append(f"a grid of {size} without amounts is an assignment.")
    elif lacking:
        account.doubts.append(
            f"{grid.name} gives no {lacking[0]}, so each {units[lacking[0]]} counts 1."
        )
    first = [block for side, block in added.items() if is_down[side]]
    return [*first, *nodes, *(block for side, block in added.items() if not is_down[side])]
