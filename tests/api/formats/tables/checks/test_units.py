import pytest

import mincostflow as mcf


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("cost,max", "1 €/t,4 t|A,B,5 €/t,no limit"),
        ("cost,max", "EUR 1,4 pallets|A,B,5 euros,Unbegrenzt"),
        ("cost,max", "US$1.00,4 m3|A,B,$5,illimité"),
        ("distance,max", "1m,4t/day|A,B,5 m,sin límite"),
        ("time,max", "1 min,4|A,B,5 minutes,"),
    ],
)
def test_a_cell_may_have_a_unit_or_say_that_there_is_no_limit(header, rows, read):
    found = read(f"from,to,{header}|A,B,{rows}")
    assert (found.cost(), found.doubts) == (34, "")


def test_a_dash_is_an_amount_of_nothing_but_no_cost(read):
    found = read("from,to,cost,min|A,B,2,-", nodes="node,supply,demand|A,10,-|B,–,10")
    assert (found.cost(), found.doubts) == (20, "")
    with pytest.raises(mcf.InputError, match="not a number"):
        read("from,to,cost|A,B,-")


def test_a_sign_before_a_currency_is_kept(read):
    assert read("from,to,cost|A,B,-EUR 2|A,B,(3 CHF)".replace("CHF", "EUR")).cost() == -30


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("12 km,|A,B,9 miles,", "counts in miles"),
        ("1,4 t|A,B,1,500 kg", "counts in kg"),
        ("1.2 M,", "not a number"),
        ("5k,", "not a number"),
        ("2 €/km,", "not a number"),
        ("1,3 days", "not a number"),
        ("1,closed", "not a number"),
    ],
)
def test_a_unit_that_changes_the_number_is_refused(cells, message, read):
    with pytest.raises(mcf.InputError, match=message):
        read(f"from,to,cost,max|A,B,{cells}")


@pytest.mark.parametrize("cell", ["-", "n/a", "None"])
def test_a_vague_capacity_is_no_limit_and_a_doubt(cell, read):
    found = read(f"from,to,cost,max|A,B,1,{cell}")
    assert found.cost() == 10
    assert f"{cell!r} is read as no limit" in found.doubts


@pytest.mark.parametrize(
    ("cost", "capacity", "supply", "doubt"),
    [
        ("Cost", "Capacity (kg)", "Supply (t)", "in kg, but"),
        ("Cost per truck", "Capacity", "Supply (pallets)", "in trucks, but"),
        ("Cost", "Max trucks", "Pallets available", "in trucks, but"),
        ("Cost", "Capacity per day", "Weekly supply", "in days, but"),
        ("Cost (€/t)", "Capacity", "Supply (000 t)", "in thousands"),
        ("Cost", "Capacity", "Supply ('000)", "in thousands"),
        ("Cost per 100 kg", "Capacity", "Supply (kg)", "in hundreds"),
        ("Cost (k€)", "Capacity (1000 t)", "Supply (000 t)", ""),
        ("Kosten (€/t)", "Kapazität (Tonnen/Woche)", "Supply (tons per week)", ""),
        ("Truck cost", "Max loads", "Supply (pallets)", ""),
    ],
)
def test_units_that_disagree_are_a_doubt(cost, capacity, supply, doubt, read):
    found = read(f"from,to,{cost},{capacity}|A,B,1,20", nodes=f"node,{supply}|A,10|B,-10")
    assert found.cost() == 10
    assert doubt in found.doubts
    assert bool(doubt) == bool(found.doubts)


def test_a_cell_is_held_to_the_currency_of_its_header(read):
    assert "counts in $" in read("from,to,Cost (EUR)|A,B,$4").doubts
