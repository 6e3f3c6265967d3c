import pytest

import mincostflow as mcf

ROWS = "|A,B,1,4|A,B,5,"


@pytest.mark.parametrize(
    "header",
    [
        "Von,Nach,Transportkosten,Höchstmenge",
        "Startort,Zielort,Stückkosten (€),Kapazitaet",
        "Quelle,Senke,Kosten je Palette,max. Menge",
        "Werk,Kunde,Frachtkosten pro Tonne,Obergrenze",
        "De,À,Coût unitaire,Capacité",
        "Ville de départ,Ville d'arrivée,Coût de transport,Quantité maximale",
        "Origen,Destino,Costo por unidad,Capacidad máxima",
        "Desde,Hasta,Tarifa,Límite",
        "Da,A,Costo unitario,Capacità",
        "De,Para,Custo do frete,Capacidade",
        "Van,Naar,Prijs per stuk,Capaciteit",
        "Från,Till,Kostnad,Kapacitet",
        "Skąd,Dokąd,Koszt,Przepustowość",
        "Ship-from location,Ship-to location,Freight rate ($/t),Weekly capacity",
        "fromNode,toNode,unitCost,maxFlow",
        "ORIG_ID,DEST_ID,UNIT_FREIGHT_COST,MAX_QTY",
        "start_node,end_node,shipping_cost,upper_limit",
        "Supplier,Customer,EUR/pallet,Pallet limit",
        "Plant,Warehouse,Freight,Lane capacity",
        "Warehouse,Store,$ per case,Max cases per week",
        "Supply node,Demand node,Miles,Max weight (kg)",
        "u,v,length,ub",
        "i,j,Travel time (min),Max daily loads",
        "Alpha,Beta,Cost,Capacity",
        "From,To,Landed cost,Max allowed",
        "From,To,Ocean freight,Contract max",
    ],
)
def test_headers_go_by_their_words(header, read):
    found = read(header + ROWS)
    assert (found.cost(), found.doubts) == (34, "")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Distance (km),Transit days,Carrier,Notes", "120,2,DHL,ok"),
        ("Lane ID,Valid from,Valid to,Last updated", "7,2024-01-01,2024-12-31,2024-02-02"),
        ("Origin country,Destination country,Mode,CO2 (kg)", "DE,FR,road,12"),
        ("Cost centre,Rate type,Currency,Status", "4711,spot,EUR,active"),
        ("Flow,Total cost,Reduced cost", "3,15,0"),
        ("Origin lat,Origin lon,Year,Price list", "48.1,11.5,2024,spring"),
        ("Toll,Contract no,Lead time (days),Product", ",12,3,beer"),
        ("Max speed,Max (°C),Min height", "80,4,3"),
    ],
)
@pytest.mark.parametrize(
    "own", ["From,To,Cost,Capacity", "Ship From,Ship To,Freight cost,Max loads"]
)
def test_columns_that_cannot_change_the_answer_are_shown_and_not_doubted(own, header, row, read):
    found = read(f"{header},{own}|{row},A,B,1,4|{row},A,B,5,")
    assert (found.cost(), found.doubts) == (34, "")
    assert found.reading.tables[0].unused == tuple(header.split(","))


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Toll", 3, 0),
        ("Fixed cost", 100, 0),
        ("Fuel surcharge (%)", 3, 4),
        ("Rate 2025", 9, 1),
        ("Handling (€)", 3, 0),
        ("Mautkosten", 3, 0),
        ("Profit", 1, 9),
        ("Max (days)", 2, 9),
        ("Max transit time", 2, 9),
        ("Min (km)", 2, 9),
        ("Max price", 2, 9),
        ("Trucks", 4, 20),
        ("Slots", 4, ""),
        ("Slots", 4, "unlimited"),
        ("Both ways?", "yes", "on request"),
        ("Active", 0, 1),
        ("Available", "no", "yes"),
        ("Gesperrt", "x", ""),
        ("Product", "beer", "wine"),
        ("Currency", "EUR", "USD"),
        ("Month", "Jan", "Feb"),
        ("Ccy", "EUR", "JPY"),
        ("Note", "closed", ""),
        ("Valid", "FALSE", "TRUE"),
        ("Valid until", "2020-12-31", "2030-12-31"),
    ],
)
def test_an_unused_column_that_may_matter_is_a_doubt(header, first, second, read):
    found = read(f"From,To,Cost,{header}|A,B,1,{first}|A,B,5,{second}")
    assert found.cost() == 10
    assert f"{header!r} is not used" in found.doubts


@pytest.mark.parametrize(
    ("edges", "cost", "doubt"),
    [
        ("from,to,cost,capacty" + ROWS, 34, "'capacty' is taken as the capacity"),
        ("from,to,cost,Max bags" + ROWS, 34, "'Max bags' is taken as the capacity"),
        ("Откуда,Куда,Цена|A,B,2", 20, "'Цена' is taken as the cost"),
        ("Honnan,Hova,Cost,Korlát|A,B,1,4|A,B,5,9", 10, "'Korlát' is not used"),
        ("from,to,distance,Cost per km|A,B,3,2", 30, "'Cost per km' is not used"),
        ("from,to,distance,Cost ($/mile)|A,B,3,2", 20, "not multiplied"),
        ("from,to,distance,Rate|A,B,3,2", 20, "'distance' is not used"),
        ("from,to,distance,Rate per t|A,B,3,|A,B,4,1", 30, "'Rate per t' is not used"),
        ("from,to,distance,Rail cost,Road cost|A,B,3,1,2", 30, "'Rail cost', 'Road cost' are"),
        ("from,to,cost,Max loads,Max pallets|A,B,1,2,3", 10, "'Max loads', 'Max pallets' are"),
        ("from,to,Weight (kg)|A,B,3", 30, "'Weight (kg)' is taken as the cost"),
        ("from,to,km,min|A,B,3,4", 30, "'min' is taken as the lower"),
        ("from,to,Landed cost,Quote|A,B,3,4", 30, "'Landed cost' is taken as the cost"),
        ("Plant,Market,Cost|B,A,3", 30, "from 'Market' to 'Plant'"),
        ("Plant,Depot,Shop,Cost|A,B,B,3", 30, "are taken to lead"),
    ],
)
def test_a_likely_reading_is_taken_and_doubted(edges, cost, doubt, read):
    found = read(edges)
    assert found.cost() == cost
    assert doubt in found.doubts


@pytest.mark.parametrize(
    "edges",
    [
        "Beta,Alpha,Cost|B,A,3",
        "Origin ID,Origin name,Dest ID,Dest name,Cost|7,A,8,B,3",
        "Origin,Destination,From,To,Cost|A,B,Jan,Mar,3",
        "Plant,Destination,Cost,Source|A,B,3,survey",
        "From,To,Weight (kg),Rate per kg,Max|A,B,500,3,",
    ],
)
def test_content_and_units_decide_among_columns(edges, read):
    found = read(edges)
    assert (found.cost(), found.doubts) == (30, "")


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ("from,to,Cost 2023,Cost 2024|A,B,1,2", "each of 'Cost 2023', 'Cost 2024'"),
        ("from,to,Rail cost,Road cost,Days|A,B,1,2,3", "each of 'Rail cost', 'Road cost'"),
        ("From,To,Cost,,Note|From,To,Road,Rail,|A,B,5,1,", "each of 'Cost Road', 'Cost Rail'"),
        ("from,to,Quantity|A,B,1", "it may be 'Quantity'"),
        ("A,B,1|A,B,5", "not a header"),
        ("Plant 1,Market 1,4|A,B,5", "not a header"),
    ],
)
def test_a_table_with_no_likely_reading_is_refused(edges, message, read):
    with pytest.raises(mcf.InputError, match=message):
        read(edges)


@pytest.mark.parametrize("columns", [{"cost": "Cost", "capacity": ""}, {"cost": "", "max": "Toll"}])
def test_the_users_choice_ends_the_doubt(columns, read):
    assert not read("From,To,Cost,Toll,Max (days)|A,B,1,20,3", columns).doubts


@pytest.mark.parametrize(
    "nodes",
    [
        "Knoten,Angebot,Nachfrage|A,10,|B,,10",
        "Ville,Offre (t),Demande (t)|A,10,0|B,0,10",
        "Site,Type,Stock on hand,Orders,Lat|A,plant,10,,48.1|B,shop,,10,47.2",
        "Depot,Surplus,Deficit|A,10,|B,,10",
        "Location,Net supply|A,10|B,-10",
        "id,name,supply|A,Alder,10|B,Birch,-10",
        "Row,Where,Balance|1,A,10|2,B,-10",
        "node,supply,demand|,t,t|A,10,|B,,10",
    ],
)
def test_a_table_of_nodes_goes_by_words_and_content(nodes, read):
    found = read("from,to,cost|A,B,3", nodes=nodes)
    assert (found.cost(), found.doubts) == (30, "")


@pytest.mark.parametrize(
    ("nodes", "doubt"),
    [
        ("node,demand,stock|A,-10,3|B,10,4", "'stock' is not used"),
        ("node,supply,orders|A,10,3|B,-10,4", "'orders' is not used"),
        ("node,supply,Setup cost|A,10,3|B,-10,", "'Setup cost' is not used"),
        ("node,capacity,demand|A,10,|B,,10", "'capacity' is taken as the supply"),
        ("node,b|A,10|B,-10", "'b' is taken as the supply"),
    ],
)
def test_a_table_of_nodes_has_its_doubts(nodes, doubt, read):
    found = read("from,to,cost|A,B,3", nodes=nodes)
    assert found.cost() == 30
    assert doubt in found.doubts


@pytest.mark.parametrize(
    "supply",
    [
        "Werk,Land,Kapazität|A,DE,10",
        "No,Plant,Lat,Lon,Quantity|1,A,48.1,11.5,10",
        "Spring plan|Supply point,Owner,Tonnes,Remarks|A,us,10,",
        "Plant,Supply|,t|A,10",
        "Stock,Plant|10,A",
    ],
)
def test_a_table_of_one_side_may_have_more_columns(supply, read):
    found = read("from,to,cost|A,B,3", supply=supply, demand="B,10")
    assert (found.cost(), found.doubts) == (30, "")


@pytest.mark.parametrize(
    "edges",
    [
        "From,To,Cost,Max|-,-,[EUR],[t]" + ROWS,
        "Origin,,Destination,,Cost,Max|Name,Code,Name,Code,,|x,A,y,B,1,4|x,A,y,B,5,",
        "From,To,Cost,Max|,,-,-" + ROWS,
        "Lane,,Cost,Capacity|From,To,EUR/t,t" + ROWS,
        "Lane,,,Kapazität|Von,Nach,Kosten," + ROWS,
        "From,To,Cost,Flow|From,To,EUR,max" + ROWS,
        "Costs,in EUR,draft|EUR,From,To,Price,Max|,A,B,1,4|,A,B,5,",
        "Frachtplan,Stand 2024|Von,Nach,Kosten,Kapazität" + ROWS,
    ],
)
def test_a_header_may_take_two_rows(edges, read):
    found = read(edges)
    assert (found.cost(), found.doubts) == (34, "")


def test_nodes_may_stand_beside_the_edges_in_any_language(read):
    assert read("Von,Nach,Kosten,Knoten,Angebot|A,B,3,A,10|,,,B,-10", nodes="").cost() == 30
