# mypy: disable-error-code="misc, untyped-decorator"
"""Integers of more than 64 bits, as LLVM's own. An operation takes the widest of its operands.

There is no division, for which LLVM would call a library that cached code cannot count on.
"""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate
from numba.core.typing.templates import infer_global as typing_of
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    overload_method,
    register_model,
)


class WideType(types.Type):
    def __init__(self, bits: int) -> None:
        self.bitwidth = bits
        super().__init__(f"int{bits}")

    def unify(self, context: Any, other: Any) -> Any:
        return wider(self, other)


@register_model(WideType)
class _WideModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: WideType) -> None:
        super().__init__(manager, kind, ir.IntType(kind.bitwidth))


def number_type(bits: int) -> Any:
    """What a word of this size is computed with."""
    return WideType(bits) if bits > 64 else types.int64


def is_whole(kind: Any) -> bool:
    return isinstance(kind, types.Integer | types.Boolean | WideType)


def wider(one: Any, other: Any) -> Any:
    """The type that holds both, if they differ only in the widths of numbers; else ``None``."""
    if one == other:
        return one
    if is_whole(one) and is_whole(other):
        return number_type(max(getattr(kind, "bitwidth", 1) for kind in (one, other)))
    if isinstance(one, types.BaseTuple) and isinstance(other, types.BaseTuple):
        cls, other_cls = (getattr(kind, "instance_class", tuple) for kind in (one, other))
        fields = list(map(wider, one, other))
        if cls is other_cls and len(one) == len(other) and None not in fields:
            return types.BaseTuple.from_types(fields, cls)
    return None


# A field that starts as 0 and then takes a wide sum is wide throughout, as a variable would be.
types.BaseNamedTuple.unify = lambda one, _, other: wider(one, other)


@lower_cast(types.BaseNamedTuple, types.BaseNamedTuple)
def _widen_record(context: Any, builder: Any, given: Any, wanted: Any, record: Any) -> Any:
    if wider(given, wanted) != wanted:
        raise TypeError(f"a {given} is no {wanted}")
    fields = zip(cgutils.unpack_tuple(builder, record), given, wanted, strict=True)
    return context.make_tuple(builder, wanted, [context.cast(builder, *field) for field in fields])


@lower_cast(types.Boolean, WideType)
@lower_cast(types.Integer, WideType)
@lower_cast(WideType, WideType)
def _widen(context: Any, builder: Any, given: Any, wanted: WideType, value: Any) -> Any:
    is_signed = isinstance(given, WideType) or getattr(given, "signed", False)
    return (builder.sext if is_signed else builder.zext)(value, ir.IntType(wanted.bitwidth))


def _teach(function: Any, emit: Callable[..., Any], result: Any = None) -> None:
    """``emit`` takes a builder and operands of one width, which is the result's by default."""

    @typing_of(function)
    class Operation(AbstractTemplate):
        def generic(self, kinds: Any, keywords: Any) -> Any:
            if keywords or not kinds or not all(map(is_whole, kinds)):
                return None
            widest = reduce(wider, kinds)
            is_wide = isinstance(widest, WideType)
            return (result or widest)(*[widest] * len(kinds)) if is_wide else None

    @lower_builtin(function, WideType, types.VarArg(WideType))
    def lower(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return emit(builder, *operands)


def _comparing(relation: str) -> Callable[..., Any]:
    """With zero, if there is only one operand."""
    return lambda builder, one, other=None: builder.icmp_signed(relation, one, other or one.type(0))


def _choosing(relation: str) -> Callable[..., Any]:
    def emit(builder: Any, best: Any, *others: Any) -> Any:
        for other in others:
            best = builder.select(builder.icmp_signed(relation, other, best), other, best)
        return best

    return emit


def _magnitude(builder: Any, value: Any) -> Any:
    return builder.select(_comparing("<")(builder, value), builder.neg(value), value)


def _shifted_down(builder: Any, value: Any, places: Any) -> Any:
    return builder.ashr(value, _choosing("<")(builder, places, value.type(value.type.width - 1)))


_ARITHMETIC = {
    **{name: getattr(ir.IRBuilder, name) for name in ("add", "sub", "mul", "and_", "or_", "xor")},
    "lshift": ir.IRBuilder.shl,
    "rshift": _shifted_down,
}
_RELATIONS = {"lt": "<", "le": "<=", "eq": "==", "ne": "!=", "ge": ">=", "gt": ">"}

for _name, _emit in _ARITHMETIC.items():
    _teach(getattr(operator, _name), _emit)
    _teach(getattr(operator, f"i{_name.rstrip('_')}"), _emit)
for _name, _relation in {**_RELATIONS, "truth": "!=", "not_": "=="}.items():
    _teach(getattr(operator, _name), _comparing(_relation), types.boolean)
_teach(bool, _comparing("!="), types.boolean)
_teach(operator.neg, ir.IRBuilder.neg)
_teach(operator.invert, ir.IRBuilder.not_)
_teach(abs, _magnitude)
_teach(min, _choosing("<"))
_teach(max, _choosing(">"))


@intrinsic
def _significant_bits(_: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (word,) = arguments
        bits = builder.sub(word.type(word.type.width), builder.ctlz(word, cgutils.false_bit))
        return builder.trunc(bits, ir.IntType(64))

    return types.int64(number_type(number.bitwidth)), generate


@overload_method(WideType, "bit_length", jit_options={"forceinline": True}, strict=False)
@overload_method(types.Integer, "bit_length", jit_options={"forceinline": True}, strict=False)
def _bit_length(number: Any) -> Any:
    return lambda number: _significant_bits(abs(number))
