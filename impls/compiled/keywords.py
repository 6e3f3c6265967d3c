# mypy: disable-error-code="misc"
"""``raise Error(*values, name=value)``, of which numba would silently drop both arguments."""

from typing import Any

from numba.core import ir
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import get_definition, guard

from mincostflow.impls.compiled.raising import Spelling


@register_pass(mutates_CFG=False, analysis_only=False)
class Keywords(FunctionPass):
    _name = "mincostflow_keywords"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        changed = False
        for block in state.func_ir.blocks.values():
            last = block.terminator
            is_raise = isinstance(last, ir.Raise) and last.exception is not None
            call = guard(get_definition, state.func_ir, last.exception) if is_raise else None
            if isinstance(call, ir.Expr) and call.op == "call" and (call.kws or call.vararg):
                named, starred = dict(call.kws), [call.vararg] if call.vararg else []
                spelling = Spelling(bool(starred), tuple(named))
                arguments = (spelling, *named.values(), *call.args, *starred)
                kind = state.func_ir.infer_constant(call.func.name)
                block.body[-1] = ir.DynamicRaise(kind, arguments, last.loc)
                changed = True
        return changed
