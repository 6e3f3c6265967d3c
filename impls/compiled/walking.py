# mypy: disable-error-code="misc, untyped-decorator"
"""``walk`` as a loop in place. numba's own generators keep their state in memory."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, impl_ret_borrowed, iternext_impl
from numba.extending import lower_builtin, models, register_model, type_callable

from mincostflow.adt import NONE, walk
from mincostflow.impls.compiled.extension import WORD, call


class _WalkType(types.SimpleIterableType):
    def __init__(self, container: Any, after: Any) -> None:
        self.container, self.after = container, after
        super().__init__(f"walk({container}, {after})", _WalkerType(container, after))


class _WalkerType(types.SimpleIteratorType):
    def __init__(self, container: Any, after: Any) -> None:
        self.container, self.after = container, after
        super().__init__(f"walker({container}, {after})", types.int64)


@register_model(_WalkType)
@register_model(_WalkerType)
class _WalkModel(models.StructModel):
    """A walker's key is on the stack of the function with the loop, so only a walk is returned."""

    def __init__(self, manager: Any, kind: Any) -> None:
        key = types.int64 if isinstance(kind, _WalkType) else types.EphemeralPointer(types.int64)
        super().__init__(manager, kind, [("container", kind.container), ("key", key)])


def _made(context: Any, builder: Any, kind: Any, container: Any, key: Any) -> Any:
    made = cgutils.create_struct_proxy(kind)(context, builder)
    made.container, made.key = container, key
    return impl_ret_borrowed(context, builder, kind, made._getvalue())


@type_callable(walk)
def _type_walk(_: Any) -> Any:
    def typer(container: Any, first: Any, after: Any) -> Any:
        is_well_typed = isinstance(first, types.Integer) and isinstance(after, types.Function)
        return _WalkType(container, after) if is_well_typed else None

    return typer


@lower_builtin(walk, types.Any, types.Integer, types.Function)
def _walk(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    first = context.cast(builder, arguments[1], signature.args[1], types.int64)
    return _made(context, builder, signature.return_type, arguments[0], first)


@lower_builtin("getiter", _WalkType)
def _walker(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    container, first = cgutils.unpack_tuple(builder, arguments[0], 2)
    cell = cgutils.alloca_once_value(builder, first)
    return _made(context, builder, signature.return_type, container, cell)


@lower_builtin("iternext", _WalkerType)
@iternext_impl(RefType.UNTRACKED)
def _step(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    (kind,), (container, cell) = signature.args, cgutils.unpack_tuple(builder, arguments[0], 2)
    key = builder.load(cell)
    goes_on = builder.icmp_signed("!=", key, WORD(NONE))
    result.set_valid(goes_on)
    with builder.if_then(goes_on):
        result.yield_(key)
        following, its_type = call(
            context, builder, kind.after, (kind.container, types.int64), (container, key)
        )
        builder.store(context.cast(builder, following, its_type, types.int64), cell)
