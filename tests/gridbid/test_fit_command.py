import json
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from gridbid.cli import build_app
from market.errors import InputError
from market.intake import read_agent
from tests.market.diffusion.samples import three_curves


@pytest.fixture
def fit(tmp_path):
    (file := tmp_path / "curves.csv").write_text(three_curves("../<Steep>"))

    def run(*words):
        arguments = ["fit", str(file), *map(str, words)]
        return CliRunner().invoke(build_app(), arguments, catch_exceptions=False).stdout

    return run


def test_json_gives_each_curve_and_null_for_what_it_does_not_show(fit):
    curves = json.loads(fit("--format", "json", "--fair-share", 650))["curves"]
    keys = "p_min", "p_max", "q_b", "q_c", "q_d", "rmse", "speculation"
    assert [curve["name"] for curve in curves] == ["../<Steep>", "Plain", "Lone"]
    assert [[curve[key] for key in keys] for curve in curves] == [
        pytest.approx([20, 200, 600, 1000, 600, 0, -50], abs=0.1),
        pytest.approx([None, None, None, 80, 80, 0, -570], abs=0.1),
        [None, None, None, 5, None, None, None],
    ]


def test_plots_and_agents_stay_in_their_folder(fit, tmp_path):
    out = tmp_path / "out"
    assert "too few points" in fit("--plots", out, "--agents", out)
    stems = "curve-----steep-", "curve-plain"
    assert {file.name for file in out.iterdir()} == {s + e for s in stems for e in (".py", ".svg")}
    assert "<Steep>" in ElementTree.parse(out / f"{stems[0]}.svg").getroot().get("aria-label")
    assert b"HAS_KNEE = True" in read_agent(out / f"{stems[0]}.py").files["agent.py"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--curve", "Other"], 'no curve "Other"'),
        (["--fair-share", "nan"], "from 0 up"),
        (["--shared-p-max", "--p-max", 3], "choose one"),
    ],
)
def test_bad_options_are_named(fit, words, cause):
    with pytest.raises(InputError, match=cause):
        fit(*words)
