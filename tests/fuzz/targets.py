"""What the fuzzer runs. Any bytes must give a sound result or one of the library's errors."""

import contextlib
import gzip
import io
import zipfile

import mincostflow as mcf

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
SMALL = 200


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


def _content(network):
    edges = [(str(e.tail), str(e.head), *map(_rounded, e[2:])) for e in network.edges()]
    return edges, [(str(node), _rounded(network.supply(node))) for node in network.nodes]


def _rounded(number):
    """A column with one decimal in it shows floats, and ``5.0`` is written back as ``5``."""
    try:
        return number and float(number)
    except OverflowError:
        return number


def _reader(name, role=None):
    def run(data, folder):
        (folder / name).write_bytes(data)
        (folder / "routes.csv").write_bytes(ROUTES)
        try:
            if role is None:
                network = mcf.read(folder / name)
            else:
                network = mcf.read(folder / "routes.csv", **{role: folder / name})
        except mcf.InputError as error:
            assert name in str(error)
        else:
            _check(network, folder)

    return run


def _solution(data, folder):
    network = _problem(folder)
    (folder / "answer").write_bytes(data)
    with contextlib.suppress(mcf.InputError, mcf.CertificateError):
        mcf.verify(network, mcf.read_solution(folder / "answer", network))


def _workbook_parts(data, folder):
    """Mutated zip files rarely pass their checksums, so this zips up mutated parts."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in zip(_PARTS, data.split(b"\f"), strict=False):
            archive.writestr(name, part)
    _reader("book.xlsx")(packed.getvalue(), folder)


_PARTS = [
    "_rels/.rels",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/sharedStrings.xml",
    "xl/worksheets/sheet1.xml",
    "xl/worksheets/sheet2.xml",
]

TARGETS = {
    "dimacs": _reader("input"),
    "csv": _reader("input.csv"),
    "nodes": _reader("input.csv", "nodes"),
    "supply": _reader("input.csv", "supply"),
    "node-link": _reader("input.json"),
    "xlsx": _reader("book.xlsx"),
    "xlsx-parts": _workbook_parts,
    "dimacs-solution": _solution,
    "saved-solution": _solution,
}


def seeds(target, folder):
    """Well-formed inputs to start from."""
    network = _problem(folder)
    if target.startswith("xlsx"):
        book = _written(network, folder / "seed.xlsx")
        with zipfile.ZipFile(io.BytesIO(book)) as archive:
            return [book if target == "xlsx" else b"\f".join(map(archive.read, _PARTS))]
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
        "csv": [ROUTES, SEMICOLONS.encode("cp1252"), _written(network, folder / "seed.tsv")],
        "nodes": [b"node,supply,demand\nA,5,\nB,,5\n", b"Title\nname;demand\nA;-2,5\nB;2,5\n"],
        "supply": [b"plant,stock\nA,5\nB,1.5\n", b"A\t5\n", b"x,supply,note\nA,1/3,ok\n"],
        "node-link": [_written(network, folder / "seed.json")],
        "dimacs-solution": [_written(solution, folder / "seed.sol"), b"s 21.0\nf 1 3 5\n"],
        "saved-solution": [_written(each, folder / "seed.json") for each in (solution, *others)],
    }[target]
