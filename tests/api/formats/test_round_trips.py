from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import mincostflow as mcf
from tests.api.formats.content import content
from tests.networks import CASES, build, case

# These networks are odd on purpose.
pytestmark = pytest.mark.filterwarnings("ignore::mincostflow.ReadingWarning")

FORMATS = ["min", "min.gz", "csv", "tsv", "xlsx", "json"]


def again(network, extension, folder):
    if extension == "xlsx":
        pytest.importorskip("python_calamine")
    mcf.write(network, folder / f"network.{extension}")
    return mcf.read(folder / f"network.{extension}")


@pytest.mark.parametrize("extension", FORMATS)
def test_every_case_comes_back_the_same(extension, tmp_path):
    for network in [mcf.Network(), *map(case, CASES)]:
        assert content(again(network, extension, tmp_path), str) == content(network, str)


@pytest.mark.parametrize("extension", FORMATS)
def test_awkward_labels_come_back_the_same(extension, tmp_path):
    labels = ["007", "7", "NA", "=1+1", "'=1", "-5", "@x", 'a"b', "a,b;c\td", "x\ny", "東京", "<b>"]
    labels += ["<r>x</r>", "_x0041_", "\x1b[1m", "a", "A", "from"]
    network = build({"alone": 3}, [(label, "to", 0, None, 1) for label in labels])
    assert content(again(network, extension, tmp_path)) == content(network)


@pytest.mark.parametrize("extension", FORMATS)
@pytest.mark.parametrize(
    "number", [1.125, 0.1 + 0.2, 1e-300, 1e300, 2**63, -(2**63), np.float32(0.1), Decimal("1e-20")]
)
def test_no_digit_is_lost(number, extension, tmp_path):
    edges = [("a", "b", number, number, number), ("a", "b", number, None, 1)]
    network = build({"a": number}, edges)
    assert content(again(network, extension, tmp_path)) == content(network)


@pytest.mark.parametrize(
    ("network", "refusing"),
    [
        (build({"a": Fraction(1, 3)}, []), ["min"]),
        (build({("a", 1): 1, None: 2}, []), ["csv", "xlsx"]),
        (build({1: 1, "1": 2}, []), ["csv", "xlsx"]),
        (build({" a": 1}, []), ["csv", "xlsx"]),
        (build({"\ud800": 1}, []), ["csv", "xlsx"]),
        (build({frozenset(): 1}, []), ["min", "csv", "xlsx", "json"]),
    ],
)
def test_a_format_keeps_everything_or_refuses(network, refusing, tmp_path):
    for extension in ["min", "csv", "xlsx", "json"]:
        if extension in refusing:
            with pytest.raises(mcf.InputError):
                mcf.write(network, tmp_path / f"refused.{extension}")
            assert not (tmp_path / f"refused.{extension}").exists()
        else:
            assert content(again(network, extension, tmp_path)) == content(network)


def test_terminals_are_kept_or_refused(tmp_path):
    network = build({}, [("s", "t", 0, 4, 0)])
    network.terminals = ("s", "t")
    assert again(network, "max", tmp_path).terminals == ("s", "t")
    assert again(network, "json", tmp_path).terminals == ("s", "t")
    with pytest.raises(mcf.InputError, match="source and the sink"):
        mcf.write(network, tmp_path / "network.csv")


def test_an_unknown_extension_needs_a_format(tmp_path):
    with pytest.raises(mcf.InputError, match="extension 'cvs'"):
        mcf.write(mcf.Network(), tmp_path / "network.cvs")
    mcf.write(mcf.Network(), tmp_path / "network.cvs", format="dimacs")
    assert (tmp_path / "network.cvs").read_text() == "p min 0 0\n"
