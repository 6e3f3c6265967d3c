# mypy: disable-error-code="misc, untyped-decorator"
"""``values[key]`` for a named tuple that is a total map, where numba would pick a field.

Once such a class is known, each subscript in newly compiled code first passes its operand through
``_subscriptable``. That hides the tuple in such a map, and does nothing to any other value.
"""

import operator
from typing import Any

from numba import types
from numba.core import ir
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.imputils import impl_ret_borrowed
from numba.extending import intrinsic, models, overload, register_model

from mincostflow.impls.compiled.sources import method_of

_maps: set[type] = set()


def recognise(cls: type) -> None:
    """Note a class that compiled code is about to meet."""
    if issubclass(cls, tuple) and method_of(cls, "__getitem__"):
        _maps.add(cls)


class _HiddenType(types.Type):
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"map {record}")

    @property
    def key(self) -> Any:
        return self.record


@register_model(_HiddenType)
class _HiddenModel(models.ProxyModel):
    def __init__(self, manager: Any, kind: _HiddenType) -> None:
        super().__init__(manager, kind)
        self._proxied_model = manager.lookup(kind.record)


def _retyped(given: Any, wanted: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return impl_ret_borrowed(context, builder, wanted, arguments[0])

    return wanted(given), generate


@intrinsic
def _subscriptable(_: Any, value: Any) -> Any:
    is_map = getattr(value, "instance_class", None) in _maps
    return _retyped(value, _HiddenType(value) if is_map else value)


@intrinsic
def _revealed(_: Any, hidden: Any) -> Any:
    return _retyped(hidden, hidden.record)


@overload(operator.getitem, jit_options={"forceinline": True}, strict=False)
def _lookup(hidden: Any, key: Any) -> Any:
    if isinstance(hidden, _HiddenType):
        return lambda hidden, key: _revealed(hidden).__getitem__(key)
    return None


@register_pass(mutates_CFG=False, analysis_only=False)
class Subscripts(FunctionPass):
    _name = "mincostflow_subscripts"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values() if _maps else ():
            block.body = [new for old in block.body for new in _rewritten(old, block.scope)]
        return bool(_maps)


def _rewritten(statement: Any, scope: Any) -> list[Any]:
    """Unpacking is a ``static_getitem`` too, but one without a variable for its index."""
    read: Any = getattr(statement, "value", None)
    at = statement.loc
    kind = read.op if isinstance(read, ir.Expr) else None
    if kind != "getitem" and (kind != "static_getitem" or read.index_var is None):
        return [statement]
    function, operand = scope.redefine("$subscriptable", at), scope.redefine("$operand", at)
    passing = [
        ir.Assign(ir.Global("_subscriptable", _subscriptable, at), function, at),
        ir.Assign(ir.Expr.call(function, [read.value], (), at), operand, at),
    ]
    read.value = operand
    return [*passing, statement]
