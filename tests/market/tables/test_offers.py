import pytest

from market.errors import InputError
from market.tables import OfferList, read_offers


def read(*lines):
    return read_offers("offers.csv", "\n".join(lines).encode())


@pytest.mark.parametrize(
    "lines",
    [
        ["seller,mw,price", "A,1200.5,20", "007,30,-5"],
        ["Offers for May", "", "Price (€/MWh);SELLER;Quantity [MW]", "20 €;A;1.200,5", "−5;007;30"],
        ["seller,mw,price,unit", 'A,"1,200.5",$20.00,G1', "007,30,($5.00),G2"],
        ["generator,capacity (kW),price (c/kWh)", "A,1200500,2", "007,30000,-0.5"],
        ["seller,mw,price", ",MW,$/MWh", "A,1200.5,20", "007,30,-5", "Total,1230.5,15"],
    ],
)
def test_forms_read_alike(lines):
    offers = read(*lines)
    assert offers == OfferList(("A", "007"), (1200.5, 30), (20, -5), None, offers.notices)


def test_sides_and_a_seller_called_total():
    offers = read("side,seller,mw,price", "Buy,A,10,50", "sell,B,5,20", "SELL,Total,4,30")
    assert (offers.sellers, offers.sides) == (("A", "B", "Total"), ("buy", "sell", "sell"))


def test_an_exchange_that_lists_matched_steps_twice():
    offers = read(
        "Mercado diario;;;;",
        "Unidad;Tipo Oferta;Energía Compra/Venta;Precio Compra/Venta;Ofertada (O)/Casada (C);",
        ";C;1.500,0;9,500;O;",
        ";V;2.000,0;4,250;O;",
        ";V;1.500,0;4,250;C;",
    )
    assert (offers.mw, offers.prices, offers.sides) == ((1500, 2000), (9.5, 4.25), ("buy", "sell"))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["seller,mw", "A,1"], 'no column "price"'),
        (["seller,mw,price,price", "A,1,2,3"], '"price" could be any of'),
        (["seller,mw,price", "A,-1,2"], 'line 2: "-1" under "mw" is negative'),
        (["seller,mw,price", "A,1,2", "B,1,"], 'line 3: the empty cell under "price" needs a'),
        (["seller,mw,price", "A,1,2", "Big Plant,,"], 'line 3: the empty cell under "mw"'),
        (["seller,mw,price", "A,1,2", "Big Plant,ten,cheap"], 'line 3: "ten" under "mw"'),
        (["seller,mw,price", "A,1,2", ",1,2"], "line 3: .* needs a name"),
        (["seller,mw,price,side", "A,1,2,hold"], '"hold" under "side" must be sell or buy'),
    ],
)
def test_errors_name_the_place_and_the_cause(lines, message):
    with pytest.raises(InputError, match=message):
        read(*lines)
