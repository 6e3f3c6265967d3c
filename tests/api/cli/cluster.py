"""A Dask cluster of the tests' own."""

import logging

import pytest


def local_cluster(**options):
    """On loopback, at free ports, and without a dashboard."""
    return pytest.importorskip("distributed").LocalCluster(
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        threads_per_worker=1,
        silence_logs=logging.CRITICAL,
        **options,
    )
