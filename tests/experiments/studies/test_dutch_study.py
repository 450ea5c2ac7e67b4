import csv
import io

import pytest

from experiments.studies import dutch
from experiments.studies.dutch.days import measure_day, rotated
from experiments.studies.study import Study
from market.dutch.demonstration import demonstration_rules
from market.dutch.rules import DutchRules
from market.dutch.workbook import write_workbook
from market.errors import InputError
from tournament.checkpoints import NoCheckpoints
from tournament.workers import Workers


def run(*files, seeds=3, **options):
    return dutch.run(
        Study(1, True, Workers(), NoCheckpoints(), lambda *_: None, seeds, files=files, **options)
    )


def test_the_demonstration_meets_demand_and_the_desperate_pay_most(tmp_path):
    report = run()
    assert [finding.holds for finding in report.findings[:2]] == [True, True]
    report.write(tmp_path, "gridbid study dutch")
    assert (tmp_path / "log.csv").read_text().count("Overall Market Information") == 56
    buyers = csv.DictReader(io.StringIO((tmp_path / "buyers.csv").read_text("utf-8-sig")))
    paid = {row["type"]: float(row["%_of_historic"]) for row in buyers}
    assert paid["desperate"] > paid["even-handed"] > paid["greedy"]


def test_a_workbook_that_is_short_of_capacity_is_reported_as_such(tmp_path):
    sides = {"suppliers": [{"mw": 30}], "customers": [{"mw": 100, "type": "industrial"}]}
    (file := tmp_path / "short.xlsx").write_bytes(
        write_workbook(DutchRules.parse(sides | {"lines": []}))
    )
    report = run(file, seeds=2)
    assert "short.xlsx" in report.method[0]
    assert (report.findings[0].holds, report.findings[0].measured[:1]) == (False, "3")
    assert not any("desperate" in finding.claim for finding in report.findings)
    with pytest.raises(InputError, match="one workbook"):
        run(file, file)


def test_a_days_measures_follow_its_deals():
    # A seller that never lowers its price of $33, a line that charges $2, and a flat past of $30.
    supplier = {"mw": 100, "cost": 30, "speculation": 0, "zone": "A"}
    line = {"name": "Tie", "start": "A", "end": "B", "mw": 500, "charge": 2}
    rules = {"suppliers": [supplier], "customers": [{"mw": 50, "zone": "B"}], "lines": [line]}
    buyers = measure_day(DutchRules.parse(rules | {"historic": [30] * 24}), 1)["buyers"]["all"]
    assert (buyers["met"], buyers["price"]) == pytest.approx((100, 35))
    assert buyers["of_historic"] == pytest.approx(100 * 35 / 30)


def test_every_buyer_takes_every_type_in_turn():
    turns = [rotated(demonstration_rules(), turn).customers for turn in range(3)]
    assert [len({each.desperation for each in buyer}) for buyer in zip(*turns, strict=True)] == [
        3
    ] * 5
