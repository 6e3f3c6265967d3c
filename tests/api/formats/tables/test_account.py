import pickle

import pytest

import mincostflow as mcf


def test_the_reading_is_data(read):
    reading = read("Von,Nach,km,Notiz|A,B,1,x", supply="A,5", demand="Kunde,Menge|B,5").reading
    assert [(table.kind, table.columns, table.unused) for table in reading.tables] == [
        ("edges", {"tail": "Von", "head": "Nach", "cost": "km"}, ("Notiz",)),
        ("supply", {"node": "column 1", "supply": "column 2"}, ()),
        ("demand", {"node": "Kunde", "demand": "Menge"}, ()),
    ]
    assert pickle.loads(pickle.dumps(reading)) == reading


def test_only_a_network_from_tables_has_a_reading(file):
    assert mcf.reading_of(mcf.read(file("p min 1 0\n"))) is None


def test_a_doubt_is_a_user_warning_at_the_callers_line(file):
    with pytest.warns(UserWarning, match="'toll' is not used") as caught:
        mcf.read(file("from,to,cost,toll\na,b,1,2\n"))
    assert (caught[0].category, caught[0].filename) == (mcf.ReadingWarning, __file__)


def test_a_header_cannot_steer_the_terminal(read):
    assert "\x1b" not in str(read("from,to,cost,\x1b[2J|A,B,1,x").reading)
