import pytest

from market.diffusion import OfferCurve, read_curves
from market.errors import InputError

NYISO_HEADER = (
    "Masked Gen ID,Date Time,Market,Fixed Min Gen MW,Dispatch MW1,Dispatch MW2,Dispatch MW3,"
    "Dispatch $/MW1,Dispatch $/MW2,Dispatch $/MW3,Masked Bidder ID\n"
)
NYISO = NYISO_HEADER + (
    "      11, 05MAY2021:10:00:00, DAM,   .0,  40.0,  90.0, 100.0,   .00, 25.50, 300.00, 7\n"
    "      12, 05MAY2021:10:00:00, DAM,  5.0,  30.0, , ,  -9.00, , , 7\n"
    "      13, 05MAY2021:10:00:00, DAM,   .0, , , , , , , 8\n"
)
OMIE = """OMEL - Mercado de electricidad;Fecha Emisión :04/05/2021 - 11:00;;05/05/2021;;;;;

Hora;Fecha;Pais;Unidad;Tipo Oferta;Energía Compra/Venta;Precio Compra/Venta;Ofertada (O)/Casada (C);
1;05/05/2021;MI;;C;2.000,0;15,000;O;
1;05/05/2021;MI;;V;50,5;4,250;O;
1;05/05/2021;MI;;V;1.200,0;0;O;
1;05/05/2021;MI;;V;1.200,0;0;C;
;;;;;;;;
"""


def read(text, encoding="utf-8", **options):
    return read_curves("offers.csv", text.encode(encoding), **options)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("name,mw,price\nSüd,10,5.5\nB,7,1\nSÜD.,30,9\n", "utf-8"),
        ("Offers\n\nPrice (€/MWh);Unit;Cumulative MW\n9;Süd;30\n1;B;7\n5,5;Süd;10\n", "utf-16"),
        ("name,kW,price\nSüd,10000,5.5\nSüd,30000,9\nB,7000,1\nTotal,47000,\n", "utf-8-sig"),
    ],
)
def test_a_plain_table_gives_a_curve_a_name(text, encoding):
    expected = OfferCurve("Süd", (10, 30), (5.5, 9)), OfferCurve("B", (7,), (1,))
    assert read(text, encoding).curves == expected


def test_nyiso_gives_a_curve_a_generator_or_a_company():
    reading = read(NYISO)
    assert reading.curves == (
        OfferCurve("11", (40, 90, 100), (0, 25.5, 300)),
        OfferCurve("12", (30,), (-9,)),
    )
    assert "line 4" in reading.notices[0]
    stacked = OfferCurve("7", (30, 70, 120, 130), (-9, 0, 25.5, 300))
    assert read(NYISO, by_company=True).curves == (stacked,)


def test_hours_are_kept_apart():
    later = NYISO.replace("12, 05MAY2021:10", "11, 05MAY2021:11")
    names = [curve.name for curve in read(later, by_company=True).curves]
    assert names == ["7 05MAY2021:10:00:00", "7 05MAY2021:11:00:00"]


def test_omie_gives_the_steps_offered_for_sale():
    assert read(OMIE, "latin-1").curves == (OfferCurve("All sellers", (1200, 1250.5), (0, 4.25)),)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,mw\nA,1\n", 'no column "price"'),
        ("name,mw,price\nA,1,2\nA,x2,3\n", 'line 3: "x2" under "mw" is not a number'),
        ("name,mw,price\nA,1,2\nA,2,\n", "line 3: the empty cell .* needs a number"),
        ("name,mw,price\nA,-1,2\n", "line 2.*is negative"),
        ("name,mw,price\nA,1,2\n,2,3\n", "line 3.*needs a name"),
        ("name,mw,price\nA,20,20\nA,20,30\nA,20,40\n", "Give cumulative MW"),
        ("name,mw,price\nA,50,20\nA,10,30\n", "Give cumulative MW"),
        ("name,min MW,max MW,price\nA,1,2,3\n", "could be any of"),
        (NYISO.replace("90.0", "20.0"), "line 2.*less than the MW before it"),
        (NYISO.replace("25.50", ""), "line 2.*needs a number"),
        (NYISO.replace("12,", "11,"), 'more than one row for "11"'),
        (OMIE.replace(";V;", ";C;"), "no offers to sell"),
    ],
)
def test_bad_curves_get_a_message_that_names_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_too_many_curves_are_refused(monkeypatch):
    monkeypatch.setenv("GRIDBID_MAX_CURVES", "1")
    with pytest.raises(InputError, match="limit of 1 curves"):
        read(NYISO)
