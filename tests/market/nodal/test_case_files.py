"""Reading MATPOWER files, whole and damaged."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from market.errors import InputError
from market.nodal.case import parse_case
from market.nodal.documents import hour_document
from market.nodal.library import read_case
from market.nodal.matpower import without_comments
from tests.market.nodal.grids import POCKET

AS_TYPED = """function ppc = typed  % it's [not] closed]
%{
ppc.bus = [ 9 9 ];
%}
ppc.version = '2'; ppc.baseMVA = 1e2;
ppc.bus_name = { 'North ] 50%'; 'South' };
ppc.bus = [1, 3, 5d1, 0, 0, 0, 1, 1, 0, 230, 1, Inf, .9
  2 1 150. 0 0 0 ... the rest follows
  1 1 0 230 1 1.1 0.9];  # Octave
ppc.gen = [1 0 0 0 0 1 100 1 300 0; 2 0 0 0 0 1 100 1 100 0; 1 0 0 NaN 0 1 100 1 +100 0];
ppc.branch = [
\t1\t2\t0\t0.1\t0\t100\t0\t0\t0\t0\t1
%\t1\t2\t0\t0.1\t0\t100\t0\t0\t0\t0\t1
];
ppc.gencost = [2 0 0 2 20 0 0; 2 0 0 3 0 40 0; 2 0 0 2 25 0 0
  2 0 0 1 9 0 0; 2 0 0 1 9 0 0; 2 0 0 1 9 0 0];
end
"""


def dispatch(text):
    return hour_document(parse_case(text, "grid.m"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_case_as_people_type_and_save_it(tmp_path, encoding):
    file = tmp_path / "typed.m"
    file.write_bytes(f"% Zürich\n{AS_TYPED}".replace("\n", "\r\n").encode(encoding))
    assert hour_document(read_case(file)) == dispatch(POCKET)


def test_dropping_comments_keeps_the_case_and_its_line_numbers():
    shorter = without_comments(AS_TYPED)
    assert "Octave" not in shorter
    assert dispatch(shorter) == dispatch(POCKET)
    with pytest.raises(InputError, match="line 12: there is no bus 7"):
        dispatch(without_comments(AS_TYPED.replace("\n\t1\t2", "\n\t1\t7")))


@pytest.mark.parametrize(
    ("number", "damaged", "message"),
    [
        (2, "mpc.baseMVA = 0;", "line 2: mpc.baseMVA should be one number above 0"),
        (3, "", "line 4: this stands outside any matrix"),
        (3, "mpc.bus = load('x');", "line 3: mpc.bus should be numbers between"),
        (5, "2 1 15O 0 0 0 1 1 0 230 1 1.1 0.9;", "line 5: '15O' in mpc.bus is not a number"),
        (5, "2 1 150 0 0;", "line 5: this row of mpc.bus has 5 numbers, and needs at least 11"),
        (5, "2 1 150,5 0 0 0 1 1 0 230 1 1.1 0.9;", "line 5: this row of mpc.bus has 14 numbers"),
        (5, "1 1 150 0 0 0 1 1 0 230 1 1.1 0.9;", "line 5: bus 1 is listed twice"),
        (5, "2 1 NaN 0 0 0 1 1 0 230 1 1.1 0.9;", "line 5: Pd cannot be nan"),
        (5, "2 7 150 0 0 0 1 1 0 230 1 1.1 0.9;", "line 5: the bus type is 7"),
        (6, "", "line 7: mpc.bus, which opens on line 3, has no closing ']'"),
        (6, "] / 1000;", "line 6: only ';' may follow mpc.bus"),
        (6, "]; mpc.bus(:, PD) = mpc.bus(:, PD) / 1e3;", "line 6: this code changes mpc.bus"),
        (9, "3 0 0 0 0 1 100 1 100 0;", "line 9: there is no bus 3"),
        (9, "2 0 0 0 0 1 100 1 100 120;", "line 9: Pmin (120) is above Pmax"),
        (13, "1 1 0 0.1 0 100 0 0 0 0 1 0 0;", "line 13: the line joins bus 1 to itself"),
        (13, "1 2 0 0.1 0 -5 0 0 0 0 1 0 0;", "line 13: rateA is -5"),
        (17, "", "line 15: mpc.gencost has 2 rows for 3 units"),
        (17, "3 0 0 2 40 0;", "line 17: the cost model is 3"),
        (17, "2 0 0 3 40 0;", "line 17: the cost needs 3 numbers after n, not 2"),
        (17, "2 0 0 3 -0.1 40 0;", "line 17: the marginal cost of unit 2 falls"),
        (17, "1 0 0 3 0 0 50 900 100 1000;", "line 17: the marginal cost of unit 2 falls"),
        (17, "1 0 0 2 50 0 50 900;", "line 17: the MW of the cost's points should rise"),
        (19, "", "line 18: mpc.gencost, which opens on line 15, has no closing ']'"),
    ],
)
def test_damage_is_reported_with_its_line(number, damaged, message):
    lines = POCKET.split("\n")
    lines[number - 1] = damaged
    with pytest.raises(InputError, match=re.escape(f"grid.m, {message}")):
        parse_case("\n".join(lines), "grid.m")


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.integers(0, len(POCKET)),
    st.integers(0, 12),
    st.sampled_from(["", "-", "1e308", "Inf", "NaN", "]", "[", ";", "\n", "'", "...", "0", "="]),
)
def test_any_slip_gives_a_dispatch_or_a_line_number(at, lost, typed):
    try:
        outcome = dispatch(POCKET[:at] + typed + POCKET[at + lost :])["cost"]
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith("grid.m, line ") if isinstance(outcome, str) else np.isfinite(outcome)


def test_what_is_left_out_is_said():
    case = parse_case(POCKET + "mpc.dcline = [1 2 1 10 10];", "grid.m")
    assert case.notices == ("line 20: mpc.dcline is left out of the dispatch.",)


def test_names_and_limits(tmp_path, monkeypatch):
    for name in ("pglib_opf_case5_pjm", "case5_pjm", "5_PJM"):
        assert len(read_case(name).buses.number) == 5
    with pytest.raises(InputError, match="Did you mean 'pglib_opf_case240_pserc'"):
        read_case("case240")
    with pytest.raises(InputError, match="No such file"):
        read_case("case5_pjm.m")
    (big := tmp_path / "big.m").write_text(POCKET + "%" * 2000)
    monkeypatch.setenv("GRIDBID_MAX_CASE_MB", "0.001")
    with pytest.raises(InputError, match="over the limit"):
        read_case(big)
