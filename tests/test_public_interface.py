"""Programs keep working: each line of ``data/public-interface.txt`` is a promise.

A line is a name, a parameter or a flag. Lines may be added, and none may go. After adding to the
interface, write the file again with ``python -m tests.test_public_interface``.
"""

import enum
import importlib
import inspect
from pathlib import Path

from mincostflow._cli.app import command

PINNED = Path(__file__).parent / "data" / "public-interface.txt"

MODULES = [
    *("", ".networkx", ".ortools", ".testing", ".theory", ".trace"),
    *(".adt", ".adt.laws", ".algorithms"),
    *(".core.problem", ".core.residual", ".impls", ".impls.compiled", ".impls.redblack"),
]


def parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else place
        default = parameter.default
        plain = isinstance(default, str | int | float | tuple | None)
        shown = "required" if default is parameter.empty else repr(default) if plain else "optional"
        yield f"{name}({where}: {parameter.name} = {shown})"


def members(name, cls):
    own = [base for base in cls.__mro__ if base.__module__.startswith("mincostflow")]
    if issubclass(cls, BaseException):
        yield from (f"{name} is a {base.__name__}" for base in cls.__mro__[1:-2])
    elif issubclass(cls, enum.Enum):
        yield from (f"{name}.{member.name}" for member in cls)
    elif not getattr(cls, "_is_protocol", False):
        yield from parameters(name, cls)
    names = {key for base in own for key in [*vars(base), *inspect.get_annotations(base)]}
    for attribute in sorted(key for key in names if not key.startswith("_")):
        yield f"{name}.{attribute}"
        value = getattr(cls, attribute, None)
        if inspect.isfunction(value) or inspect.ismethod(value):
            yield from parameters(f"{name}.{attribute}", value)


def interface():
    for suffix in MODULES:
        module = importlib.import_module(f"mincostflow{suffix}")
        for attribute in module.__all__:
            name, value = f"{module.__name__}.{attribute}", getattr(module, attribute)
            if suffix == ".networkx" and attribute not in vars(module):
                continue  # networkx's own names are its promise, and change with its version
            yield name
            if inspect.isclass(value):
                yield from members(name, value)
            elif inspect.isfunction(value):
                yield from parameters(name, value)
    root = command()
    for name, subcommand in [("", root), *root.commands.items()]:
        for parameter in subcommand.params:
            yield from (f"$ {name} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts))


def test_nothing_that_was_public_has_gone_or_changed():
    assert sorted(set(PINNED.read_text().splitlines()) - set(interface())) == []


def test_nothing_is_public_by_accident():
    assert sorted(set(interface()) - set(PINNED.read_text().splitlines())) == []


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in dict.fromkeys(interface())))
