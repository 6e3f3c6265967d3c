import socket
import threading
from pathlib import Path

import pytest

import mincostflow as mcf
from tests.api.cli.cluster import local_cluster

MIXED = "good.min broken.min tight.min pipes.max"
STATUSES = ["optimal", "error", "infeasible", "optimal"]


def test_a_batch_prints_a_line_a_file_and_a_bad_file_loses_no_other(run):
    code, out, err = run(f"solve {MIXED}")
    assert code == 2
    assert [line for line in out.splitlines() if not line.startswith(" ")] == [
        "good.min: optimal, cost 7",
        "tight.min: infeasible",
        "pipes.max: optimal, value 4",
        "4 files: 2 optimal, 1 failed, 1 infeasible",
    ]
    assert err.startswith("error: broken.min, line 2")


def test_json_has_an_object_for_each_file_in_order(run):
    results = run(f"solve {MIXED} --json --jobs 3").objects
    assert [result["file"] for result in results] == MIXED.split()
    assert [result["status"] for result in results] == STATUSES
    assert "line 2" in results[1]["error"]


@pytest.mark.parametrize(
    ("files", "code"),
    [("good.min pipes.max", 0), ("endless.min good.min", 4), ("endless.min tight.min", 3)],
)
def test_a_batch_ends_with_its_lowest_code_above_zero(run, files, code):
    assert run(f"solve {files}").code == code


def test_an_error_that_does_not_name_its_file_gets_the_name(run):
    assert "error: good.min: --sink '3'" in run("solve pipes.max good.min --source 1 --sink 3").err


def test_jobs_solves_that_many_files_at_once(run, monkeypatch):
    all_three, solve = threading.Barrier(3, timeout=60), mcf.solve

    def together(network, **options):
        all_three.wait()
        return solve(network, **options)

    monkeypatch.setattr("mincostflow.solve", together)
    assert run("solve good.min good.min good.min --jobs 3").code == 0


def test_results_go_to_a_folder_or_a_pattern(run):
    Path("out").mkdir()
    run("solve good.min broken.min tight.min -o out")
    run("solve good.min pipes.max -o out/{name}-flows.sol")
    names = sorted(path.name for path in Path("out").iterdir())
    assert names == ["good-flows.sol", "good.json", "pipes-flows.sol", "tight.json"]
    assert run("verify tight.min out/tight.json").code == 0


def test_a_scheduler_solves_the_batch(run):
    with local_cluster(n_workers=1) as cluster:
        ended = run(f"solve {MIXED} --json --scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 3
    assert [result["status"] for result in ended.objects] == STATUSES
    assert (ended.code, ended.objects[0]["cost"], ended.objects[3]["value"]) == (2, 7, 4)


def test_a_scheduler_that_does_not_answer_is_reported(run, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("mincostflow._cli.work._CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        code, _, err = run(f"solve good.min --scheduler 127.0.0.1:{deaf.getsockname()[1]}")
    assert code == 2
    assert "cannot reach a Dask scheduler" in err


@pytest.mark.parametrize("address", ["", "pigeon://loft", "no-port"])
def test_a_malformed_address_is_refused_without_a_client(run, monkeypatch, address):
    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", None)
    code, _, err = run("solve good.min --scheduler", address)
    assert code == 2
    assert "cannot reach a Dask scheduler" in err
