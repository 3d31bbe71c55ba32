"""Next year's scenarios, against a direct calculation and ICES's Celtic Sea advice of 2020."""

import numpy as np
import pandas as pd
import pytest

from engine.basics.errors import InputError
from engine.runs.next_year import next_year
from engine.scenarios.files import from_table, preset
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate


def test_one_fleet_takes_the_effort_that_each_way_to_stop_gives():
    scenario = with_values(preset("biscay-single-fleet"), {"iterations": 1})
    table = next_year(with_values(scenario, {"fleet.de_minimis": 0.1, "fleet.stop": "last-quota"}))
    assert set(table["year"]) == {2019}

    def catch(stock, effort):
        """In 2019, after a year at recent effort."""
        f, m = stock.at_age("selectivity"), stock.at_age("m")
        alive = stock.at_age("numbers") * np.exp(-f - m)
        numbers = np.array([stock.recruitment.alpha, *alive[:-2], alive[-2:].sum()])
        z = effort * f + m
        return (numbers * stock.at_age("catch_weight")) @ (effort * f / z * (1 - np.exp(-z)))

    uptake = {}
    for case, rows in table.groupby(["stop", "stop_stock"]):
        effort = rows["f"].iloc[0] / scenario.stock["HKE"].recent_fbar
        expected = [catch(stock, effort) for stock in scenario.stock.values()]
        assert rows["catch"].tolist() == pytest.approx(expected)
        assert (effort == pytest.approx(1)) == (case[0] == "effort")
        uptake[case] = (rows["catch"] / rows["advice"]).to_numpy()
    assert uptake["first-quota", ""].max() == pytest.approx(1)
    assert uptake["last-quota", ""].min() == pytest.approx(1)
    for place, (name, stock) in enumerate(scenario.stock.items()):
        assert uptake["one-quota", name][place] == pytest.approx(1)
        at_fmsy = catch(stock, stock.fmsy / stock.recent_fbar)
        assert table["advice"][place] == pytest.approx(at_fmsy)


def test_it_needs_fleets():
    with pytest.raises(InputError, match="needs a scenario with fleets"):
        next_year(preset("halibut-sporadic"))


def fish_stock(about, ages):
    """On 1 January 2020, which is then fished at the F that the single-stock advice assumed."""
    last, coming = ages[ages["year"] == 2019], ages[ages["year"] == 2021]
    alive = (last["numbers"] * np.exp(-last["f"] - last["m"])).to_numpy()
    return {
        "first_age": int(ages["age"].min()),
        "numbers": [about.recruits, *alive[:-2], alive[-2:].sum()],
        "selectivity": coming["f"].tolist(),
        **{
            name: coming[name].tolist()
            for name in ("m", "maturity", "stock_weight", "catch_weight")
        },
        "fbar_ages": (about.fbar_from, about.fbar_to),
        "recruitment": {"curve": "segmented", "alpha": about.recruits, "beta": 1},
        "lead_in_f": about.f_2020,
        # Cod's advice is zero, so the working group's choke case uses Fmsy x SSB / Btrigger.
        "ftarget": about.advised_f_2021 or 0.29 * 2943 / 5800,
    }


def lobster_stock(about):
    """Its quota counts landings, a share of the surveyed stock: Pope's equation with no deaths."""
    numbers = 1000 * about.abundance_2020
    return {
        "numbers": [numbers, 0],
        "m": (1e-6, 40),
        "maturity": 1,
        "stock_weight": about.catch_weight_2021 / 1000,
        "selectivity": (1e-6, 0),
        "fbar_ages": (1, 1),
        "catch_equation": "pope",
        "recruitment": {"curve": "segmented", "alpha": numbers, "beta": 1e-3},
        "ftarget": -np.log1p(-about.advised_harvest_rate_2021 * about.landed_fraction_2021),
    }


def celtic_sea(folder):
    def read(name):
        return pd.read_csv(folder / f"{name}.csv")

    ages, catch, effort = read("stocks_at_age"), read("catch"), read("effort")
    stocks = {
        about.stock: fish_stock(about, ages[ages["stock"] == about.stock])
        for about in read("stocks").itertuples()
    } | {about.stock: lobster_stock(about) for about in read("nephrops").dropna().itertuples()}
    catch = catch[catch["stock"].isin(stocks)]
    landed = catch[catch["year"] < 2020].groupby(["fleet", "stock"])["landings"].sum()
    shares = landed / landed.groupby("stock").transform("sum")
    past = effort[effort["year"] < 2020].groupby(["fleet", "year"])["fleet_effort"].first()
    metiers = catch[catch["year"] == 2021].merge(effort, on=["fleet", "metier", "year"])
    metiers["f"] = metiers["catchability"] * metiers["effort_share"] * metiers["landed_fraction"]

    def fbar(stock):
        first, last = np.subtract(stock["fbar_ages"], stock.get("first_age", 1))
        return np.mean(stock["selectivity"][first : last + 1])

    fleets = {}
    for name, per_effort in metiers.groupby(["fleet", "stock"])["f"].sum().groupby("fleet"):
        recent = past[name].mean()
        q = {stock: f * recent / fbar(stocks[stock]) for stock, f in per_effort[name].items()}
        fleets[name] = {
            "quota_share": shares[name].to_dict(),
            "effort": past[name][2019] / recent,
            "max_effort": 1000,
            "metiers": {"all": {"catchability": q}},
        }
    return from_table(
        {
            "iterations": 1,
            "first_year": 2021,
            "lead_in": 1,
            "rule": {"name": "constant-f"},
            "observation": {"lag": 0},
            "stock": stocks,
            "fleets": fleets,
        }
    )


def test_ices_celtic_sea_advice(shared):
    folder = shared / "reference/celtic-sea-2020"
    ours = next_year(celtic_sea(folder)).set_index(["stop", "stop_stock", "stock"])["catch"]
    theirs = pd.read_csv(folder / "results_by_stock.csv")
    theirs = theirs.query("run == 'advice' and year == 2021 and quantity == 'catch'")
    theirs = theirs.set_index(["scenario", "stock"])["value"]
    cases = {
        "cod_fmsy": ("one-quota", "cod.27.7e-k"),
        "had.27.7b-k": ("one-quota", "had.27.7b-k"),
        "whg.27.7b-ce-k": ("one-quota", "whg.27.7b-ce-k"),
        "max": ("last-quota", ""),
        "sq_E": ("effort", ""),
    }
    gaps = pd.DataFrame(
        {name: ours.sort_index()[case] / theirs[name] - 1 for name, case in cases.items()}
    )
    gaps = gaps.abs()
    deterministic = gaps.loc[["meg.27.7b-k8abd", "mon.27.78abd"]]
    assert (deterministic.drop(columns="max") < 0.001).all(axis=None)
    # ICES shares out F and we share out tonnes, which differ where a stock is overfished.
    assert (deterministic["max"] < 0.05).all()
    # ICES gives the medians of random forecasts for these, and for cod.
    assert (gaps.loc[["had.27.7b-k", "whg.27.7b-ce-k", "sol.27.7fg"]] < 0.04).all(axis=None)


def test_ices_forecast_fewer_cod_recruits_than_its_files_hold(shared):
    """One lower number gives ICES's catch in 2020, and its SSB and catch in 2021."""
    cod = {"stock.cod.27.7e-k.recruitment.alpha": 1900, "fleet.stop": "effort", "years": 1}
    track = simulate(with_values(celtic_sea(shared / "reference/celtic-sea-2020"), cod))
    ours = [*track.catch[-2:, 0, 0], track.ssb[-1, 0, 0]]
    assert ours == pytest.approx([1056, 2787, 2942], rel=0.015)
