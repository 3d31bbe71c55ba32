"""The landing obligation by stock and fleet, and the ways in which quota can move."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from engine.runs.flexibilities import flexibilities
from engine.runs.results import run
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.simulation.fleets.layout import lay_out
from engine.simulation.fleets.quotas import Quotas
from engine.simulation.fleets.stopping import Role
from engine.simulation.loop import simulate

ONE = with_values(preset("biscay-single-fleet"), {"iterations": 1, "years": 1})
MANY = with_values(preset("biscay-multi-fleet"), {"iterations": 6, "years": 8})
HKE, MEG, MON = range(3)
# Megrim runs out first, then anglerfish, then hake.
TACS = np.array([100_000.0, 8_000, 20_000])
CHOKED = with_values(
    ONE, {f"stock.{name}.first_tac": tac for name, tac in zip(ONE.stock, TACS, strict=True)}
)


def catch_at(effort):
    """Baranov's equation for each stock."""
    caught = []
    for stock in ONE.stock.values():
        f = effort * stock.at_age("selectivity")
        z = f + stock.at_age("m")
        weights = stock.at_age("numbers") * stock.at_age("catch_weight")
        caught.append(weights @ (f / z * (1 - np.exp(-z))))
    return np.array(caught)


def effort_for(stock, share=1.0):
    return brentq(lambda effort: catch_at(effort)[stock] - share * TACS[stock], 0, 5, xtol=1e-13)


@pytest.mark.parametrize(
    ("changes", "stock", "share"),
    [
        ({}, MEG, 1),
        ({"fleet.de_minimis": 0.05}, MEG, 1.05),
        ({"tac.transfer": 0.1}, MEG, 1.1),
        ({"fleet.de_minimis": 0.05, "tac.transfer": 0.1}, MEG, 1.15),
        # Hake and anglerfish each give 1% of their quota.
        ({"fleet.species_transfer": 0.01}, MEG, 9_200 / 8_000),
        ({"fleet.species_transfer": 0.01, "stock.HKE.btrigger": 1e6}, MEG, 8_200 / 8_000),
        ({"fleet.species_transfer": 0.01, "stock.MEG.btrigger": 1e6}, MEG, 1),
        ({"fleet.exempt_stocks": "MEG"}, MON, 1),
        ({"fleets.all.exempt_stocks": "MEG", "fleet.exempt_stocks": "MON"}, HKE, 1),
        ({"fleet.exempt_stocks": "HKE,MEG,MON"}, HKE, 1),
        ({"fleets.all.stop": "last-quota"}, HKE, 1),
        ({"fleet.stop": "one-quota", "fleet.stop_stock": "MON"}, MON, 1),
        # Megrim is an eighth of the catch.
        ({"fleet.trace_share": 0.15}, MON, 1),
    ],
)
def test_a_fleet_stops_where_it_should(changes, stock, share):
    table = run(with_values(CHOKED, changes)).fleets
    assert table["catch"].tolist() == pytest.approx(catch_at(effort_for(stock, share)), rel=1e-8)
    assert table["limiting"].tolist() == [place == stock for place in range(3)]


def test_catch_over_quota_is_de_minimis_then_borrowed_then_put_on_other_stocks():
    changes = {"fleet.de_minimis": 0.05, "tac.transfer": 0.1, "fleet.species_transfer": 0.002}
    table = run(with_values(CHOKED, changes)).fleets
    columns = ["catch", "discards", "de_minimis", "borrowed", "received"]
    assert table.loc[MEG, columns].tolist() == pytest.approx([9_440, 400, 400, 800, 240])
    assert table["given"].tolist() == pytest.approx([200, 0, 40])


def test_a_stock_gives_only_what_it_leaves_and_may_then_need_more():
    table = run(with_values(CHOKED, {"fleet.species_transfer": 0.09})).fleets
    effort = brentq(lambda e: (catch_at(e) - TACS)[MEG:].sum() - 9_000, 0, 5, xtol=1e-13)
    assert catch_at(effort)[MON] > TACS[MON]
    assert table["catch"].tolist() == pytest.approx(catch_at(effort), rel=1e-8)
    assert not table["discards"].any()


def test_a_fleet_managed_by_effort_lands_everything_unless_all_fishing_is_closed():
    scenario = with_values(CHOKED, {"fleets.all.stop": "effort", "fleets.all.effort": 1.2})
    table = run(scenario).fleets
    assert table["catch"].tolist() == pytest.approx(catch_at(1.2))
    assert not table[["discards", "choke"]].to_numpy().any()
    assert not run(with_values(scenario, {"rule.name": "no-fishing"})).summary["catch"].any()


def test_trace_bycatch_is_caught_counted_and_warned_of():
    result = run(with_values(CHOKED, {"fleet.trace_share": 0.15}))
    over = catch_at(effort_for(MON))[MEG] - TACS[MEG]
    assert result.summary["discards"][MEG] == pytest.approx(over)
    assert "Megrim is taken over quota" in result.warnings[0]


shares = st.sampled_from([0.0, 0.05, 0.3, 1.0])


@settings(max_examples=30, deadline=None)
@given(
    st.fixed_dictionaries(
        {
            "seed": st.integers(0, 1000),
            "fleet.de_minimis": shares,
            "fleet.species_transfer": shares,
            "tac.transfer": st.sampled_from([0.1, 0.5, 1.0]),
            "tac.transfer_stops": st.sampled_from(["below-trigger", "never"]),
            "fleet.exempt_stocks": st.sampled_from(["", "MEG"]),
            "fleets.OTB_FR.stop": st.sampled_from(["first-quota", "last-quota", "effort"]),
            "rule.name": st.sampled_from(["ices", "multistock"]),
            # Errors this large close fisheries that are in debt.
            "observation.spread": st.sampled_from([0, 1]),
        }
    )
)
def test_every_transfer_conserves_quota_and_every_debt_is_repaid(changes):
    scenario = with_values(MANY, changes | {"fleet.catchability": "by-year-and-stock"})
    track, (layout, _) = simulate(scenario), lay_out(scenario)
    catch = track.extra["effort"][:, layout.pair_fleet] * track.extra["catch_rate"]
    moved = Quotas(scenario.fleet, layout, track, slice(None)).settle(catch)
    quota = track.tac[track.timeline.managed :, layout.pair_stock] * layout.quota_share[:, None]
    opening, most, gram = track.extra["balance"], changes["tac.transfer"] * quota, 1e-3
    assert opening[1:] == pytest.approx(moved.balance[:-1])

    for fleet in range(len(scenario.fleets)):
        own = layout.pair_fleet == fleet
        assert moved.received[:, own].sum(1) == pytest.approx(moved.given[:, own].sum(1), abs=gram)
    assert (moved.given <= changes["fleet.species_transfer"] * quota + gram).all()
    obliged = layout.role == Role.OBLIGED
    assert (moved.discards <= changes["fleet.de_minimis"] * quota + gram)[:, obliged].all()

    # Quota is used, carried or lost, and none appears from nowhere.
    with_quota = layout.role != Role.EFFORT
    charged = catch - moved.discards - moved.received + moved.given
    lapsed = (opening + quota - charged - moved.balance)[:, with_quota]
    assert (lapsed >= -gram).all()
    assert (moved.balance <= most + gram).all()
    # No debt is forgiven, and one larger than this year's right to borrow stops all landings.
    assert np.abs(lapsed[moved.balance[:, with_quota] < 0]).max(initial=0) <= gram
    assert (charged[moved.balance < -most - gram] <= gram).all()


def test_a_debt_is_repaid_from_the_first_quota_after_a_closure():
    changes = {"years": 8, "rule.name": "ices", "tac.transfer": 0.1, "stock.MON.blim": 55_000}
    scenario = with_values(CHOKED, changes | {"stock.MON.btrigger": 1e6, "stock.MON.ftarget": 5})
    track = simulate(
        with_values(scenario, {"stock.MON.first_tac": 5_000, "observation.ssb_year": "data-year"})
    )
    tac, catch = (series[track.timeline.managed :, MON, 0] for series in (track.tac, track.catch))
    reopening = np.flatnonzero(tac)[1]
    assert catch[0] == pytest.approx(5_500)
    assert reopening > 1
    assert track.extra["balance"][1 : reopening + 1, MON, 0] == pytest.approx(-500)
    assert catch[reopening] <= tac[reopening] - 500 + 1e-3
    assert track.extra["balance"][reopening + 1, MON, 0] >= -1e-3


def test_transfers_do_not_depend_on_chunks():
    changes = {"fleet.de_minimis": 0.05, "tac.transfer": 0.1, "fleet.species_transfer": 0.09}
    scenario = with_values(MANY, changes | {"fleet.catchability": "by-year-and-stock"})
    assert (simulate(scenario).catch == simulate(scenario, chunk=4).catch).all()


def test_the_comparison_says_what_each_flexibility_recovers():
    table = flexibilities(with_values(CHOKED, {"observation.lag": 1, "fleet.de_minimis": 0.02}))
    table = table.set_index("flexibility")
    strict = catch_at(effort_for(MEG)).sum()
    landed = {
        "Full landing obligation": strict,
        "De minimis discards, 2%": catch_at(effort_for(MEG, 1.02)).sum() - 160,
        # What is borrowed was never lost, so only the other stocks' catch is recovered.
        "Transfer between years, 10%": catch_at(effort_for(MEG, 1.1)).sum() - 800,
        "Megrim exempt": np.minimum(catch_at(effort_for(MON)), TACS).sum(),
        "No landing obligation": TACS.sum(),
        "Effort limits, no quotas": np.minimum(catch_at(1), TACS).sum(),
    }
    for label, tonnes in landed.items():
        assert table.loc[label, "recovered"] == pytest.approx(tonnes - strict, abs=1e-2), label
    assert table.loc["No landing obligation", "recovered_share"] == pytest.approx(1)
    assert "Your settings" not in table.index
