"""Reading a large table of edges, with all its checks, against only parsing it."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from warnings import catch_warnings

import numpy as np

import mincostflow as mcf
from benchmarks.figures import Figure, compare
from benchmarks.measure import require_agreement
from benchmarks.peers.answer import Unavailable
from benchmarks.settings import Settings
from benchmarks.timing import fastest


class Table(NamedTuple):
    rows_per_label: int = 8
    label: str = "City {}"
    decimals: int = 0


TABLES = {
    "many labels": Table(),
    "few labels": Table(rows_per_label=1000),
    "quoted labels": Table(label="Zürich {}, CH"),
    "decimal costs": Table(decimals=2),
    "float costs": Table(rows_per_label=50, decimals=17),
}


def large_csv(settings: Settings) -> Iterator[Figure]:
    """mincostflow.read of a CSV file with a million rows and text labels"""
    if not settings.wants("csv"):
        return
    try:
        import pandas as pd
        import pyarrow  # noqa: F401
    except ImportError as error:
        raise Unavailable("pandas or pyarrow is missing: pip install '.[bench]'") from error
    rows, rng = 40_000 if settings.quick else 1_000_000, np.random.default_rng(settings.seed)
    with TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for name, table in TABLES.items():
            labels = [table.label.format(node) for node in range(rows // table.rows_per_label)]
            tails, heads = rng.choice(np.array(labels, object), (2, rows))
            cost = rng.uniform(1, 1000, rows).round(table.decimals)
            cost = cost if table.decimals else cost.astype(int)
            capacity = rng.integers(1, 1000, rows)
            columns = {"from": tails, "to": heads, "cost": cost, "capacity": capacity}
            pd.DataFrame(columns).to_csv(path, index=False)
            with catch_warnings(action="ignore", category=mcf.ReadingWarning):
                readers = partial(mcf.read, path), partial(pd.read_csv, path)
                (network, ours), (frame, theirs) = fastest(settings.repeats, *readers)
            require_agreement(name, {"mincostflow": network.edge_count, "pandas": len(frame)})
            yield compare(name, ours, "pandas.read_csv", theirs)
