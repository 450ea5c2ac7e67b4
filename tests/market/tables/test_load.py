"""Each operator's form, with numbers of our own."""

import pytest

from market.errors import InputError
from market.tables import AmbiguityError, read_load


def read(*lines, **options):
    return read_load("f.csv", "\n".join(lines).encode(), **options)


def by_zone(*times, header="time,zone,load"):
    """A row for each zone of each dictionary, an hour apart."""
    rows = [f"2024-05-01 {h:02}:00,{z},{mw}" for h, at in enumerate(times) for z, mw in at.items()]
    return [header, *rows]


def choices_for(*lines):
    with pytest.raises(AmbiguityError, match="--column") as raised:
        read(*lines)
    return raised.value.choices


def test_our_own_form_is_used_as_it_stands(tmp_path):
    (tmp_path / "f.csv").write_text("forecast,load\n465,470\n,480\n490,\n")
    reading = read_load(tmp_path / "f.csv")
    assert (reading.load, reading.forecast, reading.skipped) == ((470, 480), (465, None), 1)
    assert read("load", "470").forecast is None
    assert read("load,forecast", "470,").forecast is None


def test_a_forecast_before_the_actual_load_with_gaps_and_a_clock_change():
    reading = read(
        '"Time (CET)","Day-ahead Total Load Forecast [MW] - X","Actual Total Load [MW] - X"',
        '"27.10.2024 00:00 - 27.10.2024 01:00","N/A","900"',
        '"27.10.2024 01:00 - 27.10.2024 02:00","",""',
        '"27.10.2024 02:00 - 27.10.2024 03:00","905","910"',
        '"27.10.2024 02:00 - 27.10.2024 03:00","915","920"',
    )
    assert (reading.load, reading.forecast) == ((900, 910, 920), (None, 905, 915))
    assert (reading.skipped, reading.load_column) == (1, "Actual Total Load [MW] - X")
    assert "clock change" in reading.notices[-1]


def test_a_total_beside_its_zones_is_known_by_its_sum():
    lines = [
        "Hour Ending,HILL,GRID,VALE,BAY",
        '06/01/2024 23:00,"1,000.10","1,600.31",400.10,200.10',
        '06/01/2024 24:00,"1,100.00","1,750.00",450.00,200.00',
    ]
    assert read(*lines).load == (1600.31, 1750)
    assert "sum of the other 3" in read(*lines).rule
    assert read(*lines, column="vale").load == (400.1, 450)
    assert read(*lines, column="sum").load == (1600.3, 1750)


def test_demand_that_counts_exports_is_passed_over_by_name():
    reading = read(
        "\\\\Hourly Demand Report,,,",
        "\\\\For 2024,,,",
        "Date,Hour,Market Demand,Island Demand",
        "2024-01-01,1,650,500",
        "2024-01-01,2,640,510",
    )
    assert reading.load == (500, 510)
    assert '"Market Demand"' in reading.rule


def test_a_price_beside_demand_is_no_load():
    lines = ["REGION,SETTLEMENTDATE,{},RRP,PERIODTYPE", "R1,2024/06/01 00:05:00,700.5,-40.1,TRADE"]
    for heading in ("TOTALDEMAND", "value"):
        assert read(lines[0].format(heading), lines[1]).load == (700.5,)


def test_energy_for_each_quarter_hour_becomes_power():
    reading = read(
        "Datum von;Datum bis;Netzlast inkl. Pumpspeicher [MWh];Netzlast [MWh];Pumpspeicher [MWh]",
        "01.06.2024 00:00;01.06.2024 00:15;1.010,25;1.000,25;10,00",
        "01.06.2024 00:15;01.06.2024 00:30;1.120,50;1.100,50;20,00",
        "01.06.2024 00:30;01.06.2024 00:45;-;-;-",
    )
    assert (reading.load, reading.skipped) == ((4001, 4402), 1)
    assert "15 minutes" in reading.rule


@pytest.mark.parametrize(
    ("header", "stamps", "mw"),
    [
        ("time", ["2024-01-01T23:30:00+01:00", "2024-01-02T00:00:00+01:00"], 48),
        ("time", ["1/31/2024 11:00:00 PM", "2/1/2024 12:00:00 AM", "2/1/2024 1:00:00 AM"], 24),
        ("time", ["23:45", "00:00", "00:15"], 96),
        ("time", ["00:00 - 00:15"], 96),
        ("time", ["45352", "45352.0104166667"], 96),
        ("timestamp", ["1700000000", "1700001800"], 48),
        ("date", ["01/03/2024", "02/03/2024", "03/03/2024"], 1),
        ("date", ["1 Mar 2024", "2 Mar 2024"], 1),
        ("date,hour", ["2024-01-01,1", "2024-01-01,2"], 24),
        ("date,hour,quarter", [f"2024-01-01,{h},{q}" for h in (1, 2) for q in range(4)], 96),
        ("date,period", [f"2024-01-01,{period}" for period in range(48)], 48),
        ("period", ["1", "2"], 24),
    ],
)
def test_the_length_of_a_row_comes_from_its_times(header, stamps, mw):
    assert set(read(f"{header},load (MWh)", *(f"{stamp},24" for stamp in stamps)).load) == {mw}


@pytest.mark.parametrize(
    "stamps",
    [
        ["2024-01-01", "2024-02-01", "2024-03-01"],
        ["morning", "evening"],
        ["00:00", "01:00", "02:00", "03:00", "04:00", "04:15", "04:30", "04:45"],
    ],
)
def test_energy_over_an_unknown_or_changing_time_is_refused(stamps):
    with pytest.raises(InputError, match="gives energy in MWh"):
        read("time,load (MWh)", *(f"{stamp},24" for stamp in stamps))


def test_a_row_for_each_zone_is_summed_and_a_gap_is_no_zero():
    times = [
        {"A,61": 100, "B,62": 30},
        {"A,61": 110, "B,62": ""},
        {"A,61": 5},
        {"a,61": 1, "B,62": 2},
    ]
    lines = by_zone(*times, header="Time Stamp,Name,PTID,Load")
    reading = read(*lines)
    assert (reading.load, reading.skipped) == ((130, 3), 2)
    assert any('lacks "B"' in notice for notice in reading.notices)
    assert read(*lines, column="A").load == (100, 110, 5, 1)


def test_rows_may_be_sorted_by_zone_and_zones_may_be_numbers():
    lines = ["hour,zone,load,forecast", "1,7,10,11", "2,7,20,21", "1,8,1,2", "2,8,2,3"]
    assert (read(*lines).load, read(*lines).forecast) == ((11, 22), (13, 24))


def test_the_hour_that_clocks_repeat_is_not_doubled():
    rows = [f"2024-11-03 {hour}:00,{zone},10" for hour in (0, 1, 1, 2, 3) for zone in "AB"]
    assert read("time,zone,load", *rows).load == (20,) * 5


def test_a_row_that_totals_the_zones_is_used_alone():
    times = [{"E,E1": 10 + hour, "E,E2": 20, "W,W1": 45, "ISO,ISO": 75 + hour} for hour in range(3)]
    lines = by_zone(*times, header="datetime_utc,region,load_area,mw")
    assert read(*lines).load == read(*lines, column="sum").load == (75, 76, 77)
    assert '"ISO" under "load_area"' in read(*lines).rule


def test_rows_of_actual_and_forecast_are_not_added():
    reading = read(*by_zone({"Forecast": 95, "Actual": 100}, {"Forecast": 115, "Actual": 110}))
    assert (reading.load, reading.forecast) == ((100, 110), (95, 115))


@pytest.mark.parametrize(
    "zones",
    [
        {"A": 10, "B": 20, "Total": 70},
        {"A": 100, "B": 200, "GRID": 305},
        {"Load": 70, "Net load": 60},
        {"Wind": 10, "Coal": 70},
    ],
)
def test_rows_that_may_not_be_zones_are_asked_about(zones):
    assert choices_for(*by_zone(zones, zones, header="time,name,mw")) == (*zones, "sum", "rows")


def test_weekdays_and_scenarios_are_not_added_up_like_zones():
    rows = ["1,a,10", "2,a,20", "1,b,30", "2,b,40"]
    assert read("hour,weekday,load", *rows).load == (10, 20, 30, 40)
    lines = ["period,treatment,load", *rows]
    loads = {choice: read(*lines, column=choice).load for choice in choices_for(*lines)}
    assert loads == {"a": (10, 20), "b": (30, 40), "sum": (40, 60), "rows": (10, 20, 30, 40)}
    assert "sum" in choices_for(*by_zone({"low": 1, "high": 2}, header="time,scenario,load"))


def test_two_possible_columns_are_named_and_each_choice_reads():
    lines = ["hour,North load,South load", "1,100,30"]
    loads = {choice: read(*lines, column=choice).load for choice in choices_for(*lines)}
    assert loads == {"North load": (100,), "South load": (30,), "sum": (130,)}


@pytest.mark.parametrize("heading", ["forecast", "price", "Wind (MW)"])
def test_a_column_that_is_plainly_not_load_is_used_only_if_asked_for(heading):
    assert choices_for(f"hour,{heading}", "1,50") == (heading,)
    assert read(f"hour,{heading}", "1,50", column=heading).load == (50,)


def test_a_forecast_of_something_else_is_not_used():
    lines = ["hour,North,South,System,System forecast,Wind forecast", "1,100,30,130,128,125"]
    assert read(*lines).forecast == (128,)
    south = read(*lines, column="South")
    assert south.forecast is None
    assert "too far" in south.notices[0]


def test_newest_first_is_pointed_out():
    reading = read("time,load", "2024-01-01 02:00,3", "2024-01-01 01:00,2")
    assert reading.load == (3, 2)
    assert "newest row comes first" in reading.notices[0]


@pytest.mark.parametrize(
    ("lines", "column", "message"),
    [
        (["load", "5", "-1"], None, "line 3: the load is negative"),
        (["load,forecast", "5,-1"], None, "line 2: the forecast is negative"),
        (["hour,demand,exports", "1,N/A,40"], None, 'no row with a load under "demand"'),
        (["hour,demand,exports", "1,5 units,40"], None, '"5 units" under "demand"'),
        (["name,town", "Ann,Ayr"], None, "no column of numbers"),
        (["hour,load", "1,5"], "lod", '"lod" is not there. The choices are "load"'),
        (["hour,load A,load B", "1,5,6"], "load", '"load" could be any of'),
    ],
)
def test_errors_name_the_cause(lines, column, message):
    with pytest.raises(InputError, match=message):
        read(*lines, column=column)
