"""The docstrings from which the reference is generated leave nothing out."""

import importlib
import inspect
import re
from pathlib import Path

import pytest

import mincostflow as mcf
from tests.test_public_interface import MODULES

PAGES = Path(__file__).parent.parent / "docs" / "reference"
OF_NETWORKX = {"backend", "backend_kwargs", "flow_func", "kwargs"}
"""These arguments only hand a call over to networkx."""


def is_our_function(value):
    return inspect.isfunction(value) and value.__module__.startswith("mincostflow")


FUNCTIONS = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (importlib.import_module(f"mincostflow{name}") for name in MODULES)
    for name in module.__all__
    if is_our_function(getattr(module, name))
}
METHODS = {
    f"{cls.__name__}.{name}": getattr(method, "__func__", method)
    for cls in [getattr(mcf, name) for name in mcf.__all__] + [mcf.ortools.SimpleMinCostFlow]
    if inspect.isclass(cls)
    for name, method in inspect.getmembers(cls)
    if not name.startswith("_") and is_our_function(getattr(method, "__func__", method))
}


def undocumented_arguments(function):
    section = (inspect.getdoc(function) or "").partition("Args:\n")[2].partition("\n\n")[0]
    documented = set(re.findall(r"^    \**(\w+): ", section, re.MULTILINE))
    exempt = OF_NETWORKX if function.__module__ == "mincostflow.networkx" else {"self", "cls"}
    return set(inspect.signature(function).parameters) - documented - exempt


def test_each_function_and_method_documents_its_arguments():
    missing = {name: undocumented_arguments(each) for name, each in (FUNCTIONS | METHODS).items()}
    assert {name: arguments for name, arguments in missing.items() if arguments} == {}


@pytest.mark.parametrize("section", ["Returns:", "Examples:"])
def test_each_function_documents_its_result_and_has_an_example(section):
    assert [
        name
        for name, function in FUNCTIONS.items()
        if section not in function.__doc__
        and (section != "Returns:" or function.__annotations__["return"] not in (None, "None"))
    ] == []


def test_each_name_of_the_package_is_on_a_page():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES.glob("*.md"))
    assert set(mcf.__all__) - set(re.findall(r"^::: mincostflow\.(\w+)$", text, re.M)) == set()
