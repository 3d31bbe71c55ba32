from math import exp

import numpy as np
import pytest

from engine.basics.errors import InputError
from engine.conditioning.choices import Unsettled
from engine.stocks.curve_fitting import fit_curve
from tests.support import invented_assessment as sample


def by_hand(recruits, effort, weight_scale=1.0):
    """SSB of the sample: ages 2 to 4 spawn after a quarter of F and half of M."""
    return (recruits * weight_scale) * (
        0.5 * 0.5 * 0.5 * exp(-0.25 * 0.2 * effort - 0.15)
        + 0.25 * 1.2 * exp(-0.25 * 0.4 * effort - 0.1)
        + 0.125 * 2.5 * exp(-0.25 * 0.5 * effort - 0.1)
    )


def summary(scale=1.0, last_catch=True):
    efforts = [1, 1.2, 1.4, 1.6, 1.3, 1.1, 1.0, 0.9]
    recruits = [1000, 1500, 800, 1200, 2000, 900, 1100, 1600]
    weights = [1, 1, 1, 1, 1, 0.9, 1, 1.1]
    rows = [
        [2001 + i, scale * by_hand(r, e, w), round(0.45 * e, 3), 0.35 * r * e]
        for i, (r, e, w) in enumerate(zip(recruits, efforts, weights, strict=True))
    ]
    if not last_catch:
        rows[-1][-1] = "NA"
    return [["Year", "SSB (t)", "Fbar", "Catch"], *rows]


def test_the_stock_carries_on_from_its_last_year():
    scenario = sample.imported(sample.taf(), fbar_ages="2-3", recent_years=3).scenario
    stock = scenario.stock["cod"]
    assert scenario.first_year == 2009
    assert stock.history.ssb[0] == pytest.approx(by_hand(1000, 1))
    assert stock.history.ssb[-1] == pytest.approx(by_hand(1600, 0.9, 1.1))
    assert stock.history.fbar[-1] == pytest.approx(0.27)
    assert stock.history.biomass[0] == pytest.approx(100 + 250 + 300 + 312.5)
    plus_group = 400 * exp(-0.56) + 200 * exp(-0.65)
    assert stock.numbers[1:] == pytest.approx([1600 * exp(-0.445), 800 * exp(-0.48), plus_group])
    assert not stock.first_recruits_known
    assert stock.selectivity == pytest.approx([0.05, 0.2, 0.4, 0.5])
    assert stock.stock_weight == pytest.approx([0.1, 0.5, 1.2, 2.5])
    assert stock.recent_numbers[-1] == (1600, 800, 400, 200)


def test_survivors_given_by_the_assessment_are_used():
    rows = [
        *sample.rows_of(sample.TABLES["natage"]),
        [2009, 900, 700, 500, 300],
        [2010, 1, 1, 1, 1],
    ]
    scenario = sample.imported(sample.taf(natage=rows)).scenario
    assert (scenario.first_year, scenario.stock["cod"].numbers) == (2009, (900, 700, 500, 300))
    assert scenario.stock["cod"].first_recruits_known


def test_years_after_the_last_catch_are_a_forecast():
    files = sample.taf(summary=summary(last_catch=False))
    result = sample.imported(files)
    assert result.scenario.first_year == 2008
    assert "stock.last_year=2008" in result.warnings[0]
    assert sample.imported(files, last_year="2008").scenario.first_year == 2009


def test_a_summary_gives_the_fbar_ages_and_checks_ssb():
    result = sample.imported(sample.taf(summary=summary()), blim=300, btrigger=400, fmsy=0.2)
    assert result.scenario.stock["cod"].fbar_ages == (3, 4)
    assert len(result.warnings) == 1
    assert "rests on only 7 years" in result.warnings[0]
    years_across = list(zip(*summary(1.01), strict=True))
    result = sample.imported(sample.taf(summary=years_across), fbar_ages="2,3")
    assert "0.67 times the F in summary.csv" in result.disagreements[0]
    assert "does not match summary.csv" in " ".join(result.warnings)


@pytest.mark.parametrize("with_summary", [True, False])
def test_grams_are_never_taken_for_kilograms(with_summary):
    grams = {name: sample.rows_of(sample.TABLES[name] * 1000) for name in ("wstock", "wcatch")}
    unitless = [["Year", "SSB", "Fbar", "Catch"], *summary()[1:]]
    files = sample.taf(**grams, summary=unitless if with_summary else None)
    with pytest.raises(Unsettled, match=r"wstock.csv.*stock.weight_unit=g"):
        sample.imported(files)
    stock = sample.imported(files, weight_unit="g").scenario.stock["cod"]
    assert stock.history.ssb[0] == pytest.approx(by_hand(1000, 1))
    assert stock.at_age("catch_weight") == pytest.approx([0.2, 0.7, 1.5, 2.8])


def test_what_is_missing_is_asked_for_or_declared_as_assumed():
    with pytest.raises(Unsettled, match=r"natural mortality.*stock.m") as asked:
        sample.imported(sample.taf(natmort=None))
    assert asked.value.keys == ("stock.cod.m",)
    result = sample.imported(sample.taf(natmort=None), m="0.4,0.3,0.2,0.2")
    assert result.scenario.stock["cod"].history.ssb[0] == pytest.approx(by_hand(1000, 1))
    for words in ("Blim is assumed", "Btrigger is assumed", "Fbar ages are assumed", "the model's"):
        assert words in result.scenario.notes.assumed
        assert words in " ".join(result.warnings)


def test_older_ages_join_the_plus_group_by_catch_numbers():
    ages = [1, 2, 3, 4, 5]
    files = sample.taf(
        wcatch=sample.rows_of(np.tile([0.2, 0.7, 1.5, 2, 6], (8, 1)), ages=ages),
        catage=sample.rows_of(np.tile([9, 9, 9, 30, 10], (8, 1)), ages=ages),
    )
    assert sample.imported(files).scenario.stock["cod"].catch_weight[-1] == pytest.approx(3)


def test_settings_reach_the_scenario_and_typos_are_caught():
    keys = {"rule.name": "escapement", "stock.cod.recruitment.sigma": "0.1", "stock.name": "Cod 7"}
    scenario = sample.imported(
        sample.taf(), **keys, **{"stock.recruitment.curve": "ricker"}
    ).scenario
    recruitment = scenario.stock["Cod 7"].recruitment
    assert (scenario.rule.name, recruitment.sigma, recruitment.curve) == (
        "escapement",
        0.1,
        "ricker",
    )
    with pytest.raises(InputError, match=r"Did you mean 'stock.cod.number_unit'"):
        sample.imported(sample.taf(), numbers_unit="ones")
    with pytest.raises(InputError, match=r"stock.blim: must be greater"):
        sample.imported(sample.taf(), blim="-1")


CURVES = {
    "segmented": lambda ssb: 500 * np.minimum(1, ssb / 4000),
    "beverton-holt": lambda ssb: 500 * ssb / (4000 + ssb),
    "ricker": lambda ssb: 500 * np.e / 4000 * ssb * np.exp(-ssb / 4000),
}


@pytest.mark.parametrize("curve", CURVES)
def test_a_known_curve_and_its_noise_are_recovered(curve):
    random, noise = np.random.default_rng(3), [0.0]
    for shock in random.normal(0, 0.3 * np.sqrt(1 - 0.5**2), 1999):
        noise.append(0.5 * noise[-1] + shock)
    ssb = random.uniform(500, 12_000, 2000)
    fit = fit_curve(curve, ssb, CURVES[curve](ssb) * np.exp(noise))
    assert (fit.alpha, fit.beta) == pytest.approx((500, 4000), rel=0.06)
    assert (fit.sigma, fit.autocorrelation) == pytest.approx((0.3, 0.5), abs=0.04)


def test_recruits_are_paired_with_the_ssb_that_spawned_them():
    pairs = sample.imported(sample.taf()).stocks["cod"].evidence.pairs
    assert (pairs.years[0], pairs.recruits[0]) == (2002, 1500)
    assert pairs.ssb[0] == pytest.approx(by_hand(1000, 1))


def two_stocks():
    shorter = {name: sample.rows_of(values)[:-1] for name, values in sample.TABLES.items()}
    files = {f"had/{name}": text for name, text in sample.taf(**shorter).items()}
    return files | {f"whg/{name}": text for name, text in sample.taf().items()}


def test_stocks_and_fleet_tables_become_a_mixed_fishery():
    catch = (
        "Fleet,Métier,Year,Stock,Landings,Discards\n"
        "A,trawl,2000,HAD,9999,0\n"
        "A,trawl,2006,HAD,100,50\na,Trawl,2007,HAD,150,NA\nA,nets,2007,WHG,400,0\n"
        "B,lines,2005,HAD,100,0\nB,lines,2007,ling,5,0\n"
    )
    effort = "Fleet,Metier,Year,kw_days\nA,TRAWL,2007,30\nA,nets,2007,10\n"
    result = sample.imported(two_stocks() | {"c.csv": catch, "e.csv": effort})
    fleets = result.scenario.fleets
    assert result.scenario.first_year == 2008
    assert result.scenario.stock["whg"].numbers == (1600, 800, 400, 200)
    assert fleets["A"].quota_share == pytest.approx({"had": 0.75, "whg": 1})
    assert fleets["A"].metiers["trawl"].effort_share == pytest.approx(0.75)
    assert "cannot choke a fleet: ling" in " ".join(result.warnings)
    with pytest.raises(InputError, match="no catch of the stock 'whg'"):
        sample.imported(two_stocks() | {"c.csv": catch.replace("WHG", "sole")})


def test_growth_values_give_an_assessed_stock_its_lengths():
    stock = sample.imported(sample.taf(growth="L∞,k\n100,0.2\n")).scenario.stock["cod"]
    assert stock.length[0] == pytest.approx(100 * (1 - exp(-0.2 * 1.5)))
