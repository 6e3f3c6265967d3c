"""What the fuzzer runs. Any bytes must give a sound result or one of the library's errors."""

import contextlib
import gzip
import math
import warnings
from datetime import date
from decimal import Decimal
from unittest import mock

import mincostflow as mcf
from mincostflow._files.loading import Source
from mincostflow._formats.tables.sources import delimited
from mincostflow._formats.tables.sources.workbooks.formulas import Calculator
from tests.api.formats import books
from tests.api.formats.books import ERROR, Formula, Percent, Tab
from tests.models import random_model

DIMACS = b"""c sample
p min 3 4
n 1 5
a 1 2 0 4 1.5
n 3 -5
a 2 3 0 -1 2
a 1 3 1 9 7e0
a 1 3 0 inf 8
"""
ROUTES = "from,to,cost,capacity,lower\nA,B,1.5,4,0\nB,Zürich,2,,\nA,Zürich,7,9,1\n".encode()
SEMICOLONS = 'Plan\r\n\r\nFrom;To;Price (€);Max\r\n"A";B;1.250,5;1 000\r\nB;C;-2,5;\r\n'
MODEL = b"from,to,cost,max,two-way\nA,B,1@2; rest@3,4,yes\nB,A,2,,no\n"
BANDS = b"from,to,cost,min,max\nA,B,5,0,100\nA,B,7,101,\n"
GRIDS = [b"Plant,N,E,Supply\nA,4,x,5\nB,1.5,3,6\nDemand,7,4\n", b",a,b,c\na,1,,2\nq,3,4,5\n"]
TERMS = b"node,supply,capacity,cost,min,penalty\nA,5,9,1,2,\nB,-5,,,,3\n"
SHEET = b"""Plan,,,,,,Plant,Limit
,N,E,Supply,,,A,9
A,4,x,5,,,B,9
B,1.5,3,6
Demand,7,4

Units,N,E,Sent,,Most
A,0,0,0,<=,5
B,0,0,0,<=,6
"""
STAGES = b",H,K,Supply\nA,1,2,5\nB,3,1,6\n\n,N,E\nH,2,6\nK,5,1\nDemand,7,4\n"
RANGES = [
    b"tail=A3:A4, head=B2:C2, cost=B3:C4, none=x\nnode=A3:A4, supply=D3:D4\ndemand=B5:C5\n",
    b"# choices\ntwo-sided\nsheet=#1, tail=A8:A, head=B8:C, cost={1,2}, capacity=1\nsupply=1\n",
    b"lane={'A -> B';'B -> C'}, cost=$B$3:$B$4, two_way=yes\nnode=G2:G3, node_capacity=H2:H\n",
]
ALIGNED = [
    b"site      N    E  supply\nA         4    6   5\nB b     1.5        6\ndemand    7    4\n",
    b"2 3\n50 60\n30 40 40\n4 6 9\n5 3 7\n",
]
TNTP = b"""<NUMBER OF ZONES> 1
<FIRST THRU NODE> 1
<NUMBER OF LINKS> 2
<END OF METADATA>
~ from to capacity length time ;
\t1\t2\t25900.2\t6\t6\t0.15\t4\t0\t0\t1\t;
\t2\t3\t4958.18\t5\t5\t0.15\t4\t0\t0\t1\t;
"""
LGF = [
    b'@nodes\nlabel supply\n0 4\n"a b" -4\n@arcs\n  label capacity cost\n0 "a b" 0 9 1\n',
    b"# pipes\n@edges\n capacity\n0 1 9\n1 2 3\n@attributes\nsource 0\ntarget 2\n",
]
SMALL = 200
KEPT = {
    "edges": Tab(
        [
            ["Lane", None, "cost", "capacity"],
            ["from", "to", "EUR"],
            ["A", date(2027, 1, 1), Percent(0.5), 4, ERROR],
            [None, "B", 1.5, None, Formula("=ROUND(SUM(C3:C4)*2,1)")],
        ],
        merges=[(0, 0, 0, 1), (0, 3, 1, 3), (2, 0, 3, 0)],
        hidden_rows=[3],
        hidden_columns=[2],
    ),
    "nodes": Tab([["node", "supply"], ["A", 5], ["B", -5]], hidden=True),
}
COLUMNS = {
    "from": ["A", "B"],
    "to": [date(2027, 1, 1)] * 2,
    "cost": [Decimal("1.125"), Decimal(2)],
    "capacity": [4.5, None],
    "lower": [0, 1],
    "stops": [[1], []],
}


def _problem(folder):
    (folder / "problem.min").write_bytes(DIMACS)
    return mcf.read(folder / "problem.min")


def _written(content, path):
    mcf.write(content, path)
    return path.read_bytes()


def _check(network, folder):
    """A network that was read has ends in range and ordered bounds, and survives a round trip."""
    if network.node_count > SMALL or network.edge_count > SMALL:
        return
    edges = list(network.edges())
    assert all(edge.capacity is None or edge.lower <= edge.capacity for edge in edges)
    for name in ("again.json", "again.csv", "again.min"):
        try:
            mcf.write(network, folder / name)
        except mcf.InputError:
            continue
        # 1e4000 is within the limits, and its 4,001 digits are not.
        with contextlib.suppress(mcf.LimitError):
            again = mcf.read(folder / name)
            assert _content(again) == _content(network), name


def _check_ranges(network, path):
    """The reading that is shown gives the same network."""
    reading = mcf.reading_of(network)
    if reading and network.node_count <= SMALL and network.edge_count <= SMALL:
        again = mcf.read(path, ranges=reading.ranges, two_sided=reading.two_sided)
        assert _content(again) == _content(network), reading.ranges


def _content(network):
    edges = [(str(e.tail), str(e.head), *map(_rounded, e[2:]), e.two_way) for e in network.edges()]
    return edges, [(str(node), *map(_rounded, network.node(node)[1:])) for node in network.nodes]


def _rounded(number):
    """A column with one decimal in it shows floats, and ``5.0`` is written back as ``5``."""
    try:
        return number and float(number)
    except (OverflowError, TypeError):
        return number


def _reader(name, role=None):
    def run(data, folder):
        (folder / name).write_bytes(data)
        (folder / "routes.csv").write_bytes(ROUTES)
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            try:
                if role is None:
                    network = mcf.read(folder / name)
                else:
                    network = mcf.read(folder / "routes.csv", **{role: folder / name})
            except mcf.InputError as error:
                assert name in str(error)
            else:
                _check_ranges(network, folder / ("routes.csv" if role else name))
                _check(network, folder)

    return run


def _ranges(data, folder):
    (folder / "sheet.csv").write_bytes(SHEET)
    (folder / "plan.ranges").write_bytes(data)
    if b"file" in data.lower():
        return  # It could name any file of this machine.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        try:
            network = mcf.read(folder / "sheet.csv", ranges=folder / "plan.ranges")
        except mcf.InputError:
            return
        _check_ranges(network, folder / "sheet.csv")
        _check(network, folder)


def split_both_ways(data):
    """The rows, or the error, from the csv module and then from pyarrow."""
    results = []
    for threshold in (math.inf, 0):
        with mock.patch.object(delimited, "COLUMNAR_FROM", threshold):
            try:
                (sheet,) = delimited.read(Source("input.csv", data))
                results.append((list(sheet.rows), sheet.ends_abruptly))
            except mcf.InputError as error:
                results.append(str(error))
    return results


def _columnar(data, folder):
    one_by_one, in_columns = split_both_ways(data)
    assert one_by_one == in_columns


def _solution(data, folder):
    network = _problem(folder)
    (folder / "answer").write_bytes(data)
    with contextlib.suppress(mcf.InputError, mcf.CertificateError):
        mcf.verify(network, mcf.read_solution(folder / "answer", network))


def _xlsx_parts(data, folder):
    """Mutated zip files rarely pass their checksums, so this zips up mutated parts."""
    _reader("book.xlsx")(books.zipped(dict(zip(_PARTS, data.split(b"\f"), strict=False))), folder)


def _ods_content(data, folder):
    _reader("book.ods")(books.ods_around(data), folder)


def _formula(data, folder):
    """The calculator alone, since a workbook around it would take all the time."""
    formulas = {("a", row, 0): text for row, text in enumerate(data.decode("latin-1").split("\n"))}
    calculator = Calculator(formulas, lambda place: [2.0, "", "x"][(place[1] + place[2]) % 3])
    for result in map(calculator.result, formulas):
        assert result in (None, "x") or math.isfinite(result)


_PARTS = [
    "_rels/.rels",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/sharedStrings.xml",
    "xl/worksheets/sheet1.xml",
    "xl/worksheets/sheet2.xml",
    "xl/styles.xml",
]

TARGETS = {
    "dimacs": _reader("input"),
    "csv": _reader("input.csv"),
    "csv-columnar": _columnar,
    "ranges": _ranges,
    "aligned": _reader("input.txt"),
    "tntp": _reader("input.tntp"),
    "lgf": _reader("input.lgf"),
    "nodes": _reader("input.csv", "nodes"),
    "supply": _reader("input.csv", "supply"),
    "node-link": _reader("input.json"),
    "xlsx": _reader("book.xlsx"),
    "xlsx-parts": _xlsx_parts,
    "formula": _formula,
    "xls": _reader("book.xls"),
    "ods": _reader("book.ods"),
    "ods-content": _ods_content,
    "parquet": _reader("table.parquet"),
    "dimacs-solution": _solution,
    "saved-solution": _solution,
}


def seeds(target, folder):
    """Well-formed inputs to start from."""
    network = _problem(folder)
    if target.startswith("xlsx"):
        both = [_written(network, folder / "seed.xlsx"), books.xlsx(**KEPT), books.solver_model()]
        parts = [b"\f".join(books.unzipped(book).get(it, b"") for it in _PARTS) for book in both]
        return both if target == "xlsx" else parts
    if target == "xls":
        return [books.xls(**KEPT)]
    if target.startswith("ods"):
        book = books.ods(**KEPT)
        return [book if target == "ods" else books.unzipped(book)["content.xml"]]
    if target == "parquet":
        return [
            books.parquet(COLUMNS, compression=way, store_schema=False)
            for way in ("none", "snappy")
        ]
    if target == "formula":
        return [b"-B1^2+3%\nROUND(SUM($A$1,'a'!B1:B2)/7,2)\nMIN(A1:A2)*ABS(1.5E3-A2)"]
    solution = mcf.solve(network, backend="dict").replace(stats={})
    short = network.copy()
    short.add_node(1, 9)
    others = [mcf.solve(short, balance=mode).replace(stats={}) for mode in ("exact", "partial")]
    return {
        "dimacs": [
            DIMACS,
            gzip.compress(DIMACS, mtime=0),
            DIMACS.decode().encode("utf-16"),
            b"p max 3 2\nn 1 s\nn 3 t\na 1 2 4\na 2 3 5\n",
            b'p asn 2 1\nc mincostflow label 1 "a"\nc mincostflow label 2 [1]\nn 1\na 1 2 3\n',
        ],
        "csv": [
            ROUTES,
            SEMICOLONS.encode("cp1252"),
            _written(network, folder / "seed.tsv"),
            MODEL,
            BANDS,
            *GRIDS,
            SHEET,
            STAGES,
        ],
        "ranges": RANGES,
        "aligned": ALIGNED,
        "tntp": [TNTP],
        "lgf": LGF,
        "nodes": [
            b"node,supply,demand\nA,5,\nB,,5\n",
            b"Title\nname;demand\nA;-2,5\nB;2,5\n",
            TERMS,
        ],
        "supply": [b"plant,stock\nA,5\nB,1.5\n", b"A\t5\n", b"x,supply,note\nA,1/3,ok\n"],
        "node-link": [
            _written(each, folder / "seed.json") for each in (network, random_model(3)[0])
        ],
        "dimacs-solution": [_written(solution, folder / "seed.sol"), b"s 21.0\nf 1 3 5\n"],
        "saved-solution": [_written(each, folder / "seed.json") for each in (solution, *others)],
    }[target.removesuffix("-columnar")]
