import pytest

from tests.support.engine import gridbid

ONE_SIDE = "seller,mw,price\nA,10,20\nB,10,30\nC,10,40\n"
TWO_SIDES = "seller,mw,price,side\nA,10,20,sell\nB,10,30,sell\nX,15,50,buy\nY,9,25,buy\n"
#: Made up, in the form of the Iberian operator's files.
EXCHANGE = """Mercado diario - Hora 1;;;;;

Hora;Unidad;Tipo Oferta;Energía Compra/Venta;Precio Compra/Venta;Ofertada (O)/Casada (C);
1;;C;1.500,5;18,030;O;
1;;C;200,0;4,200;O;
1;;V;2.000,0;4,126;O;
1;;V;1.900,0;5,871;O;
1;;C;1.500,5;18,030;C;
1;;V;1.500,5;5,871;C;
;;;;;;
"""


@pytest.fixture
def clear(tmp_path):
    def run(text, *options):
        (file := tmp_path / "offers.txt").write_text(text, encoding="latin-1")
        return gridbid("clear", file, *options)

    return run


@pytest.mark.parametrize(
    ("pricing", "price"), [("last-accepted", 30), ("first-rejected", 40), ("Pay-As-Bid", 23.75)]
)
def test_one_side_under_each_pricing_rule(clear, pricing, price):
    cleared = clear(ONE_SIDE, "--load", 16, "--pricing", pricing, "--format", "json").json
    dispatched = {"A": 10, "B": 6, "C": 0}
    assert cleared == {"price": price, "quantity": 16, "unserved": 0, "dispatched": dispatched}


def test_two_sides_need_no_load(clear):
    assert clear(TWO_SIDES, "--format", "json").json["dispatched"] == {
        "A": 10,
        "B": 5,
        "X": 15,
        "Y": 0,
    }
    assert "Price 30.00, 15.000 MW cleared" in clear(TWO_SIDES).out


@pytest.mark.parametrize(
    ("options", "price", "quantity"), [((), 4.126, 1700.5), (("--matched",), 5.871, 1500.5)]
)
def test_an_exchanges_offered_or_matched_steps_keep_their_decimals(clear, options, price, quantity):
    cleared = clear(EXCHANGE, *options, "--format", "json").json
    assert (cleared["price"], cleared["quantity"]) == (price, quantity)
    assert f"Price {price}," in clear(EXCHANGE, *options).out


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (ONE_SIDE, (), "give the load with --load"),
        (ONE_SIDE, ("--load", 5, "--matched"), "marks no steps as matched"),
        (TWO_SIDES, ("--load", 5), "leave out --load"),
        (TWO_SIDES.replace("sell\n", "buy\n"), (), "nothing is offered for sale"),
    ],
)
def test_mistakes_name_the_file_and_the_cause(clear, text, options, message):
    ran = clear(text, *options)
    assert (ran.code, ran.out) == (2, "")
    assert "offers.txt" in ran.err
    assert message in ran.err
