"""Every example in the README, the docs and the docstrings runs, and prints what it shows."""

import doctest
import importlib
import os
import pkgutil
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

import mincostflow as mcf
from mincostflow._plugins.wrapping import operations_of
from mincostflow.adt.laws import LOCALES

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r"^```(python|output|console)\n(.*?)^```", re.DOTALL | re.MULTILINE)
ANSWERED = (0, 3, 4)

each_page = pytest.mark.parametrize(
    "page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix()
)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONUTF8", "1")


def run_python(code, namespace, name):
    if ">>>" not in code:
        exec(compile(code, name, "exec"), namespace)
        return
    test = doctest.DocTestParser().get_doctest(code, namespace, name, name, 0)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
    namespace.update(test.globs)


def run_console(transcript):
    for entry in re.split(r"^\$ ", transcript, flags=re.MULTILINE)[1:]:
        command, _, shown = entry.partition("\n")
        done = subprocess.run(
            command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
        )
        assert done.returncode in ANSWERED, done.stdout
        assert doctest.OutputChecker().check_output(shown or "...", done.stdout, FLAGS), done.stdout


@each_page
def test_the_examples_of_a_page_run(page, capsys):
    """A block of ``output`` is what the program before it prints."""
    namespace = {"__name__": "page"}
    for language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            capsys.readouterr()
            run_python(code, namespace, page.name)
        elif language == "output":
            assert capsys.readouterr().out == code
        else:
            run_console(code)


@each_page
def test_the_links_of_a_page_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_examples_in_docstrings_run():
    folders = {"": mcf.__path__}
    for name in ("adt", "algorithms", "core", "impls"):
        folders[f"{name}."] = importlib.import_module(f"mincostflow.{name}").__path__
    names = {
        module.name
        for prefix, path in folders.items()
        for module in pkgutil.walk_packages(path, f"mincostflow.{prefix}")
    }
    modules = [mcf, *map(importlib.import_module, sorted(names))]
    results = [
        doctest.testmod(module, optionflags=FLAGS, extraglobs={"mcf": mcf}) for module in modules
    ]
    assert sum(result.attempted for result in results) > 30
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("locale", LOCALES, ids=lambda locale: locale.name)
def test_the_page_on_extending_has_each_operation_with_its_parameters(locale):
    page = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")
    table = page.split(f"| `{locale.name}` | Law |")[1].split("\n\n")[0]
    rows = re.findall(r"^\| (\**)`(\w+)\((.*?)\) ->", table, re.MULTILINE)
    listed = {name: (bool(bold), re.findall(r"(?:^|, )(\w+)", own)) for bold, name, own in rows}
    for name, operation in operations_of(locale).items():
        if name in listed or operation.law:
            parameters = list(operation.signature.parameters)[1:]
            assert listed[name] == (operation.definition is None, parameters)
