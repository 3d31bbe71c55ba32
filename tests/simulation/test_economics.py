import statistics
from math import exp, log

import numpy as np
import pytest

from engine.runs.results import run
from engine.runs.sweep import sweep
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.simulation.economics.prices import price
from engine.simulation.loop import simulate

OLD, NEW = (preset(f"anchovy-{year}") for year in (2008, 2014))


def semi_log(tonnes, first_half):
    return 22.3717 - 2.1538 * log(tonnes) + 1.0556 * first_half


def test_prices_follow_equations_s5_and_s13():
    old, new = OLD.stock["anchovy"], NEW.stock["anchovy"]
    assert price(old, 0, 10_000) == pytest.approx(semi_log(10_000, True))
    assert price(old, 1, 6000) == pytest.approx(semi_log(6000, False))
    assert price(new, 0, 10_000) == pytest.approx(exp(12.004 - 0.6613 * log(1e7)))
    assert price(new, 1, 10_000) == 1.5


@pytest.mark.parametrize("scenario", [OLD, NEW])
@pytest.mark.parametrize("floor", [0, 0.5])
@pytest.mark.filterwarnings("error")
def test_prices_are_finite_and_never_negative(scenario, floor):
    stock = with_values(scenario, {"stock.market.floor": floor}).stock["anchovy"]
    for half in (0, 1):
        prices = price(stock, half, np.array([0, 1e-300, 1, 4e4, 1e6, 1e12]))
        assert floor <= prices.min() <= prices.max() <= 15


def test_statistics_follow_equations_s14_to_s18():
    scenario = with_values(NEW, {"iterations": 31, "years": 8, "stock.recruitment.low_years": 2})
    track, ours = simulate(scenario), run(scenario).summary.iloc[0]
    ssb, tac, catch = (getattr(track, name)[-8:, 0] for name in ("ssb", "tac", "catch"))

    def worth(tonnes):
        spring = min(15, exp(12.004 - 0.6613 * log(600 * tonnes))) if tonnes else 0
        return 1000 * tonnes * (0.6 * spring + 0.4 * 1.5)

    values = [sum(worth(c) / 1.05**y for y, c in enumerate(future, 1)) for future in catch.T]
    wanted = {
        "median_ssb": statistics.median(ssb.flat),
        "risk1": (ssb < 21_000).sum() / (31 * 8),
        "closures": (tac == 0).sum() / (31 * 8),
        "catch": catch.sum() / (31 * 8),
        "catch_sd": statistics.mean(statistics.stdev(future) for future in catch.T.tolist()),
        "discounted_value": statistics.median(values),
    }
    assert min(wanted.values()) > 0
    assert dict(ours[list(wanted)]) == pytest.approx(wanted)
    spread = run(scenario).table("value").iloc[0]
    assert spread["discounted_value_p05"] == pytest.approx(np.quantile(values, 0.05))
    swept = sweep(scenario, {"rule.harvest_rate": [0.1, 0.2, 0.3, 0.4]}).iloc[-1]
    assert dict(swept[list(wanted)]) == pytest.approx(wanted)


def test_any_stock_with_a_price_gets_a_discounted_value():
    rule = {"rule.name": "constant-catch", "rule.catch": 100, "iterations": 2, "years": 12}
    scenario = with_values(preset("halibut-deterministic"), rule)
    assert "discounted_value" not in run(scenario).summary
    ours = run(with_values(scenario, {"stock.price": 4})).summary["discounted_value"][0]
    # The preset judges the last ten years.
    assert ours == pytest.approx(sum(400_000 / 1.05**year for year in range(3, 13)))


def test_discards_and_stocks_without_a_price_earn_nothing():
    changes = {"stock.HKE.price": 2, "fleet.stop": "last-quota", "evaluation.discount_rate": 0}
    size = {"iterations": 1, "years": 4, "evaluation.last_years": 4}
    ours = run(with_values(preset("biscay-multi-fleet"), changes | size)).summary.set_index("stock")
    landed = ours["catch"]["HKE"] - ours["discards"]["HKE"]
    assert ours["discards"]["HKE"] > 0
    assert list(ours["discounted_value"][["HKE", "total"]]) == pytest.approx([8000 * landed] * 2)
    assert np.isnan(ours["discounted_value"]["MEG"])


def one_year(fleet, **changes):
    """The accounts of a July to June TAC of 10,000 t, and the SSB of its two springs."""
    keys = {
        f"stock.fleets.{fleet}.{k}": v for k, v in ({"fuel_cv": 0, "fixed_cv": 0} | changes).items()
    }
    rule = {"rule.name": "constant-catch", "rule.catch": 10_000, "stock.recruitment.sigma": 0}
    scenario = with_values(OLD, {"iterations": 4000, "years": 1} | rule | keys)
    ssb = run(with_values(scenario, {"years": 2, "iterations": 1})).years["ssb"]
    return run(scenario).fleets.set_index("fleet").loc[fleet], ssb[0], ssb[1]


@pytest.mark.parametrize("name", ["spanish-seiners", "french-trawlers"])
def test_accounts_follow_equations_s3_and_s7_to_s12(name):
    ours, ssb_2008, ssb_2009 = one_year(name)
    fleet, spanish = OLD.stock["anchovy"].fleets[name], name.startswith("spanish")
    boats, fee, phi = fleet.vessels, fleet.landing_fee, fleet.owner_share
    q, other_prices = (0.99e-3, (2.5, 2.5)) if spanish else (2.75e-3, (0.98, 0.61))
    landed = [6000 * fleet.catch_share[0], 4000 * fleet.catch_share[1]]
    effort = [landed[0] / (q * ssb_2009) / boats, landed[1] / (q * ssb_2008) / boats]
    revenue = 1000 * (landed[0] * semi_log(6000, True) + landed[1] * semi_log(4000, False))
    other = 500 * boats * fleet.other_catch * np.dot(1 - np.array(effort), other_prices)
    shared = boats * (fleet.bait + fleet.ice + fleet.food)
    shared += boats * (fleet.social_security if spanish else fleet.fuel)
    fixed = boats * (fleet.fixed_costs + (0 if spanish else fleet.social_security))
    own_fuel = boats * fleet.fuel * spanish
    to_share = (1 - fee) * (revenue + other) - shared
    kept = phi * (1 - fee) * revenue - np.mean(effort) * (phi * shared + own_fuel)
    wanted = {
        "landings": sum(landed),
        "effort_share": np.mean(effort),
        "revenue": revenue,
        "other_revenue": other,
        "landing_fees": fee * (revenue + other),
        "shared_costs": shared,
        "crew_share": (1 - phi) * to_share,
        "vessel_share": phi * to_share,
        "cash_flow": phi * to_share - fixed - own_fuel,
        "break_even_quota": fixed / (kept / sum(landed)),
    }
    assert dict(ours[list(wanted)]) == pytest.approx(wanted)
    at_break_even = phi * ((1 - fee) * ours["break_even_revenue"] - shared)
    assert at_break_even == pytest.approx(fixed + own_fuel)


def test_fuel_and_fixed_costs_are_independent_and_normal():
    ours = one_year("spanish-seiners", fuel_cv=0.2, fixed_cv=0.1)[0]
    sd = 240 * np.hypot(0.2 * 45_000, 0.1 * 70_000)
    assert ours["cash_flow_p95"] - ours["cash_flow_p05"] == pytest.approx(3.29 * sd, rel=0.05)


def test_a_fleet_has_no_more_than_its_year_and_a_crew_never_pays():
    ours = one_year("spanish-seiners", vessels=5, food=1e8)[0]
    assert list(ours[["effort_share", "p_overstretched", "p_loss"]]) == [1, 1, 1]
    assert list(ours[["other_revenue", "crew_share"]]) == [0, 0]
    costs = ours[["landing_fees", "shared_costs", "owner_costs"]].sum()
    assert ours["cash_flow"] == pytest.approx(ours["revenue"] - costs)
