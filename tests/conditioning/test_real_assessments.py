"""Assessments and fleet tables as ICES working groups hold them."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from engine.basics.errors import InputError
from engine.conditioning.importing import condition, read_files
from engine.readers.files import local_files
from engine.runs.results import run
from engine.runs.sweep import sweep
from hcr_explorer.cli import main
from hcr_explorer.importing import history, imported

FEW = {"iterations": 20}
WGBIE = ["hke.27.3a46-8abd", "meg.27.7b-k8abd", "mon.27.78abd"]


def folder(shared, start):
    return next((shared / "data" / "stocks").glob(f"{start}*"))


@pytest.mark.parametrize("start", [*WGBIE, "cod", "her", "ane"])
def test_it_imports_matches_its_summary_and_runs(shared, start):
    path = folder(shared, start)
    scenario = imported(path, FEW).scenario
    ours = history(scenario).set_index("year")
    for file in [*path.glob("summary.csv"), *path.glob("sag_*.csv")]:
        theirs = pd.read_csv(file).drop_duplicates("Year", keep="last").set_index("Year")
        np.testing.assert_allclose(ours.ssb, theirs.SSB[ours.index], rtol=1e-3)
        if "Fbar" in theirs:
            np.testing.assert_allclose(ours.fbar, theirs.Fbar[ours.index], rtol=1e-3)
    assert len(ours) > 30
    assert run(scenario).summary["catch"][0] > 0


def numbers_in(value):
    if isinstance(value, dict | list | tuple):
        items = value.values() if isinstance(value, dict) else value
        return [number for item in items for number in numbers_in(item)]
    return [value] if isinstance(value, int | float) else []


@pytest.mark.parametrize("code", WGBIE)
def test_rdata_and_csv_give_the_same_scenario_and_the_reference_fit(shared, code):
    path = folder(shared, code)
    from_csv = imported(sorted(path.glob("*.csv")), {}).scenario
    from_r = imported([path / f"{code}.RData", path / "refpts_2018.csv"], {}).scenario
    both = [numbers_in(one.model_dump(exclude={"notes"})) for one in (from_r, from_csv)]
    assert from_r.name == from_csv.name == code
    assert both[0] == pytest.approx(both[1], rel=1e-5)

    fits = pd.read_csv(shared / "reference" / "biscay-recruitment-fits.csv")
    theirs = fits[(fits.stock == code) & (fits.breakpoint_rule == "free")].iloc[0]
    years = history(from_csv).year
    fitted = {"stock.recruitment.curve": "segmented"}
    fitted["stock.recruitment_years"] = f"{years.min()},{years.max() - 2}"
    ours = imported(sorted(path.glob("*.csv")), fitted).scenario.stock[code].recruitment
    assert (ours.alpha, ours.beta) == pytest.approx(
        (theirs.plateau_thousands, theirs.breakpoint_t), rel=0.005
    )
    assert (ours.sigma, ours.autocorrelation) == pytest.approx((theirs.sigma, theirs.ar1), abs=0.02)


@pytest.mark.parametrize("rule", ["ices", "escapement"])
def test_anglerfish_sweeps_under_both_rules(shared, rule):
    scenario = imported(folder(shared, "mon"), FEW | {"rule.name": rule}).scenario
    table = sweep(scenario, {"rule.ftarget": [0.02, 0.2]})
    assert 0 < table["catch"][0] < table["catch"][1]


def test_lowestoft_inputs_alone_are_not_an_assessment(shared):
    with pytest.raises(InputError, match="no numbers at age and no F at age"):
        imported(folder(shared, "cod") / "lowestoft", {})


def test_a_lowestoft_index_stands_for_its_suite(shared):
    path = folder(shared, "her")
    assert imported(path / "index.txt", {}).scenario == imported(path, {}).scenario


def test_celtic_sea_fleets_fish_megrim_and_anglerfish(shared):
    paths = [folder(shared, "meg"), folder(shared, "mon"), shared / "data" / "fleets"]
    scenario = imported(paths, FEW | {"rule.name": "multistock"}).scenario
    table = pd.read_csv(paths[2] / "Catch_4_Makefleets.csv").query(
        "Year > 2016 and Stock == @WGBIE[2]"
    )
    caught = (table.Landings + table.Discards).groupby(table.Fleet).sum()
    share = scenario.fleets[caught.idxmax()].quota_share[WGBIE[2]]
    assert share == pytest.approx(caught.max() / caught.sum())
    assert (run(scenario).summary["catch"] > 10_000).all()


MODELS = "asap-cod flstock-albacore flstock-plaice-two-sexes frasyr-csv frasyr-object sam-cod"
MODELS += " sam-blue-whiting ss3-anglerfish ss3-cod ss3-herring wham-yellowtail"


@pytest.mark.parametrize("name", MODELS.split())
def test_a_model_s_folder_gives_its_own_history_and_the_future_continues_it(shared, name):
    path = shared / "data" / "assessments" / name
    theirs = json.loads((path / "expected.json").read_text())
    scenario = imported(path, FEW | {"stock.fmsy": theirs["fbar"][-1], "years": 3}).scenario
    ours = history(scenario).set_index("year")
    last = theirs.get("last_catch_year", theirs["years"][-1])
    assert ours.index[-1] == last
    known = theirs["years"].index(last) + 1
    # Plaice's sexes differ much in F, and the expected mean does not weight them by numbers.
    for series in ("ssb", "recruitment", *["fbar"] * ("plaice" not in name)):
        np.testing.assert_allclose(ours[series][-known:], theirs[series][:known], rtol=1e-3)
    # The step into the future is no larger than the steps that the stock has taken before.
    step = abs(np.log(run(scenario).years["ssb"][0] / ours.ssb[last]))
    assert step < np.abs(np.diff(np.log(ours.ssb))).max()


def test_each_of_39_ices_stocks_imports_with_its_reference_points(shared):
    path = shared / "data" / "assessments" / "ices-39-stocks"
    fishery = read_files(local_files([path]), {})
    for theirs in pd.read_csv(path / "expected.csv").itertuples():
        settings = {"stocks": theirs.stock} | ({} if theirs.Fmsy > 0 else {"stock.fmsy": 0.3})
        ours = condition(fishery, settings).scenario.stock[theirs.stock]
        assert (ours.blim, ours.fmsy) == (theirs.Blim, settings.get("stock.fmsy", theirs.Fmsy))


SPAWNING = "stock.f_before_spawning=0.5 stock.m_before_spawning=0.5"
# Their settings and the SSB of 2020, where those are not none and 9,932 t.
CASES = {
    "index-shifted-silent": ("", 7170),
    "spawning-time-setting": (SPAWNING, 7170),
    "kilotonnes-flstock": ("stock.weight_unit=g", 9932),
    "flstock-two-sexes": ("", 2 * 9932),  # each sex is a whole copy of the stock
    "one-bad-stock-in-list": ("stocks=a", 9932),
    "single-age-stock-in-list": ("stocks=a", 9932),
}


def test_the_awkward_cases_on_the_command_line(shared, capsys):
    def command(path, settings=""):
        options = [word for setting in settings.split() for word in ("--set", setting)]
        main(["import", str(path), "--table", "history", "--format", "csv", *options])
        return capsys.readouterr()

    cases = shared / "cases" / "import"
    assert "by length, not by age" in command(cases / "lengths-as-ages").err
    assert "row 2, column 'r' is blank" in command(cases / "blank-cell/blank-r.csv").err
    assert "row 3, column 'linf' is blank" in command(cases / "blank-cell/blank-linf.csv").err
    for path in cases.glob("*/"):
        if path.name not in ("lengths-as-ages", "blank-cell"):
            settings, ssb = CASES.get(path.name, ("", 9932))
            last = pd.read_csv(io.StringIO(command(path, f"{settings} stock.fmsy=0.2").out)).iloc[
                -1
            ]
            assert (last.year, round(last.ssb)) == (2020, ssb), path.name
            if path.name == "fbar-file-ignored":
                assert last.fbar == pytest.approx(0.364, abs=5e-4)
