"""From blocks, whether given or proposed, to the network that they hold."""

from collections.abc import Sequence

from mincostflow._formats.tables.account import Account
from mincostflow._formats.tables.assembling.assembler import assemble
from mincostflow._formats.tables.blocks import completing, syntax
from mincostflow._formats.tables.blocks.block import Block
from mincostflow._formats.tables.blocks.parsing import parse
from mincostflow.core.model.instance import Instance


def build(
    blocks: Sequence[Block],
    two_sided: bool | None,
    main: str,
    decimal: str | None,
    account: Account,
) -> Instance:
    """The account gets the blocks as text, for a command that reads the file ``main``."""
    edges, nodes = completing.with_ends(blocks)
    two_sided = True if completing.is_numbered(edges, nodes) else two_sided
    along_edges = [it for block in edges if not block.is_grid for it in block.ranges]
    of_edges = [parse(block, decimal) for block in edges]
    of_nodes = {id(it): parse(it, decimal, it.roles["node"] in along_edges) for it in nodes}
    columns = [column for part in of_nodes.values() for column in part.numbers.values()]
    is_signed = any((column.values < 0).any() for column in columns)
    if len(edges) == 1 and edges[0].is_grid and "cost" in edges[0].roles and not is_signed:
        tail, head = (edges[0].roles[end].labels for end in ("tail", "head"))
        two_sided = two_sided if nodes else True
        if two_sided or tail.isdisjoint(head):
            nodes = completing.with_unit_amounts(edges[0], nodes, account)
    implied = [block for block in nodes if id(block) not in of_nodes]
    parts = [of_nodes.get(id(block)) or parse(block, decimal) for block in nodes]
    network = assemble(of_edges, parts, two_sided, account)
    first = [block for block in implied if block is nodes[0]]
    shown = [*first, *blocks, *implied[len(first) :]]
    shown.sort(key=lambda block: not block.has_edges)
    account.ranges = [syntax.text_of(block, main) for block in shown]
    return network
