# mypy: disable-error-code="misc, untyped-decorator"
"""The pricing loops on flat maps, in vector instructions.

LLVM does not vectorise these loops by itself. It does split a vector that is wider than the
processor's, so the code is portable. The checked variant runs the plain loops instead.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from mincostflow.impls.compiled.arrays import LANES
from mincostflow.impls.compiled.extension import WORD, primitive

_LANE = ir.IntType(32)
_STEPS = ir.Constant(ir.VectorType(_LANE, LANES), list(range(LANES)))


def _address(builder: Any, flat_map: Any, key: Any) -> Any:
    return builder.gep(builder.extract_value(flat_map, 0), [key], inbounds=True)


def _vector_at(builder: Any, flat_map: Any, key: Any) -> Any:
    address = _address(builder, flat_map, key)
    return builder.bitcast(address, ir.VectorType(address.type.pointee, LANES).as_pointer())


def _splat(builder: Any, value: Any) -> Any:
    kind = ir.VectorType(value.type, LANES)
    one = builder.insert_element(kind(ir.Undefined), value, _LANE(0))
    return builder.shuffle_vector(one, one, ir.Constant(_STEPS.type, None))


def _resized(builder: Any, vector: Any, like: Any) -> Any:
    narrower = like.element.width < vector.type.element.width
    return builder.trunc(vector, like) if narrower else builder.sext(vector, like)


def _least(builder: Any, vector: Any) -> Any:
    element = vector.type.element
    name = f"llvm.vector.reduce.smin.v{LANES}i{element.width}"
    signature = ir.FunctionType(element, [vector.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), [vector])


def _gathered(builder: Any, values: Any, keys: Any, first: Any) -> Any:
    """Lane by lane, which on common processors is as fast as their gather instruction."""
    vector = ir.VectorType(_address(builder, values, first).type.pointee, LANES)(ir.Undefined)
    for lane in range(LANES):
        key = builder.load(_address(builder, keys, builder.add(first, WORD(lane))))
        value = builder.load(_address(builder, values, builder.sext(key, WORD)))
        vector = builder.insert_element(vector, value, _LANE(lane))
    return vector


@primitive("least_slack_by_lanes", lambda _: types.int64)
def _least_slack(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    potential, tail, head, cost, start, stop = arguments

    def gain(first: Any) -> Any:
        at_head = _gathered(builder, potential, head, first)
        return builder.sub(at_head, _gathered(builder, potential, tail, first))

    return _first_least(builder, signature.args[0].bits, cost, gain, start, stop)


@primitive("least_in_row_by_lanes", lambda _: types.int64)
def _least_in_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    potential, cost, start, stop, shift = arguments

    def gain(first: Any) -> Any:
        return builder.load(_vector_at(builder, potential, builder.add(first, shift)), align=1)

    return _first_least(builder, signature.args[0].bits, cost, gain, start, stop)


def _first_least(builder: Any, bits: int, cost: Any, gain: Any, start: Any, stop: Any) -> Any:
    """The first edge with the least cost less gain. ``gain`` emits a vector from some edge on."""
    kind = ir.VectorType(ir.IntType(bits), LANES)
    worst = ir.Constant(kind, [2 ** (kind.element.width - 1) - 1] * LANES)
    least = cgutils.alloca_once_value(builder, worst)
    where = cgutils.alloca_once_value(builder, _splat(builder, builder.trunc(start, _LANE)))
    final = builder.sub(stop, WORD(LANES))
    with cgutils.for_range_slice(builder, start, stop, WORD(LANES)) as (first, _):
        # The last vector overlaps the one before it, rather than reach past the end.
        first = builder.select(builder.icmp_signed("<", first, final), first, final)
        slack = _resized(builder, builder.load(_vector_at(builder, cost, first), align=1), kind)
        slack = builder.sub(slack, gain(first))
        better = builder.icmp_signed("<", slack, builder.load(least))
        builder.store(builder.select(better, slack, builder.load(least)), least)
        here = _splat(builder, builder.trunc(first, _LANE))
        builder.store(builder.select(better, here, builder.load(where)), where)
    slacks = builder.load(least)
    best = builder.icmp_signed("==", slacks, _splat(builder, _least(builder, slacks)))
    edges = builder.add(builder.load(where), _STEPS)
    nowhere = ir.Constant(_STEPS.type, [2**31 - 1] * LANES)
    return builder.sext(_least(builder, builder.select(best, edges, nowhere)), WORD)


@primitive("steps_up_by_one", lambda _: types.int64)
def _steps_up_by_one(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    successor, first = arguments
    found = builder.load(_vector_at(builder, successor, first), align=1)
    next_key = builder.trunc(builder.add(first, WORD(1)), _LANE)
    expected = _resized(builder, builder.add(_splat(builder, next_key), _STEPS), found.type)
    breaks = builder.bitcast(builder.icmp_signed("!=", found, expected), ir.IntType(LANES))
    return builder.zext(builder.cttz(breaks, cgutils.false_bit), WORD)


@primitive("add_to_lanes", lambda receiver: receiver)
def _add_to_lanes(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    values, first, count, amount = arguments
    address = _vector_at(builder, values, first)
    kind = address.type.pointee
    inside = builder.icmp_signed("<", _STEPS, _splat(builder, builder.trunc(count, _LANE)))
    amounts = _splat(builder, builder.trunc(amount, kind.element))
    amounts = builder.select(inside, amounts, ir.Constant(kind, None))
    builder.store(builder.add(builder.load(address, align=1), amounts), address, align=1)
    return values
