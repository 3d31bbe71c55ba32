"""The tables of a mixed fishery."""

import numpy as np

from engine.basics.arrays import Floats
from engine.measures.metrics.quota import has_fleets, is_multistock, used_share
from engine.measures.tables.base import Columns, percentiles, table
from engine.measures.window import Window
from engine.rules.multistock import Multistock
from engine.rules.observed import Points
from engine.scenarios.fleets import SHARE_FIELDS, FleetBehaviour
from engine.scenarios.scenario import Scenario
from engine.simulation.fleets.layout import lay_out
from engine.simulation.fleets.outcomes import Outcome, outcome_of
from engine.simulation.fleets.stopping import Role
from engine.simulation.track import Track

_MOVED = ("de_minimis", "borrowed", "received", "given")
# Trace bycatch is worth a warning when its excess is this much of a stock's catch.
_MUCH_OF_THE_CATCH = 0.05


@table("fleets", has_fleets)
def fleets(scenario: Scenario, track: Track) -> Columns:
    """A row for each fleet and each stock that it catches, over the years judged."""
    window, (layout, _) = Window.judged(scenario, track), lay_out(scenario)
    # Reduced over years one fleet at a time, which bounds memory, and then over futures at once.
    means = [
        _mean_year(outcome_of(fleet, scenario.fleet, layout, track, window.managed_rows))
        for fleet in range(len(scenario.fleets))
    ]
    pairs = {name: np.concatenate([fleet[name] for fleet in means]) for name in means[0]}
    values = {
        **{name: window.typical(pairs[name]) for name in ("quota", "catch", "discards")},
        "uptake": used_share(window, pairs["catch"], pairs["quota"]),
        "effort_allowed": window.typical(pairs["effort_allowed"]),
        "choke": pairs["choke"],
        "limiting": pairs["limiting"],
        "fleet_uptake": used_share(window, pairs["fleet_catch"], pairs["fleet_quota"]),
        "effort": window.typical(pairs["effort"]),
        "at_ceiling": pairs["at_ceiling"],
        **{name: window.typical(pairs[name]) for name in ("unused", *_MOVED)},
        "role": np.array([Role(role).name.lower() for role in layout.role]),
    }
    names = list(scenario.fleets)
    return {
        "fleet": [names[fleet] for fleet in layout.pair_fleet],
        "stock": [window.stocks[stock] for stock in layout.pair_stock],
    } | {name: column.tolist() for name, column in values.items()}


def _mean_year(fleet: Outcome) -> dict[str, Floats]:
    """Amounts are [stock, future] and shares of years [stock]."""
    amounts = {
        name: getattr(fleet, name) for name in ("quota", "catch", "unused", "effort_allowed")
    }
    amounts |= {name: getattr(fleet.settled, name) for name in ("discards", *_MOVED)}
    means = {name: tonnes.mean(0) for name, tonnes in amounts.items()}
    whole = {
        "fleet_quota": means["quota"].sum(0),
        "fleet_catch": means["catch"].sum(0),
        "effort": fleet.effort.mean(0)[0],
    }
    shares = {
        "choke": np.count_nonzero(fleet.choke, axis=(0, 2)),
        "limiting": np.count_nonzero(fleet.limiting, axis=(0, 2)),
        "at_ceiling": np.full(len(means["quota"]), np.count_nonzero(fleet.at_ceiling)),
    }
    return (
        means
        | {name: np.broadcast_to(row, means["quota"].shape) for name, row in whole.items()}
        | {name: np.divide(counts, fleet.effort.size) for name, counts in shares.items()}
    )


@table("years", has_fleets)
def yearly_quota_use(scenario: Scenario, track: Track) -> Columns:
    """Median discards, and uptake."""
    window = Window.managed(scenario, track)
    discards = window.with_total(window.by_variant(track.extra["discards"]))
    values = {
        "uptake": used_share(window, window.catch, window.tac),
        "discards": percentiles("discards", discards)["discards"],
    }
    return {name: value[..., 0].T.ravel().tolist() for name, value in values.items()}


@table("warnings", has_fleets)
def catch_without_quota(scenario: Scenario, track: Track) -> Columns:
    managed, (layout, _) = track.timeline.managed, lay_out(scenario)
    texts = []
    for place, (name, stock) in enumerate(scenario.stock.items()):
        catch, tac = track.catch[managed:, place], track.tac[managed:, place]
        if (in_closures := catch[tac <= 0]).any():
            tonnes = f"{in_closures.mean():,.0f}" if in_closures.mean() >= 1 else "under 1"
            texts.append(
                f"{stock.label or name} is still caught when its TAC is zero: "
                f"{tonnes} t in an average closed year."
            )
        over = 0.0
        for pair in np.flatnonzero((layout.pair_stock == place) & (layout.role == Role.TRACE)):
            effort = track.extra["effort"][:, layout.pair_fleet[pair]]
            caught = effort * track.extra["catch_rate"][:, pair]
            over += np.maximum(0, caught - layout.quota_share[pair] * tac).sum()
        if over > _MUCH_OF_THE_CATCH * catch.sum():
            texts.append(
                f"{over / catch.sum():.0%} of the catch of {stock.label or name} is taken over "
                "quota by fleets for which it is a bycatch too small to choke (fleet.trace_share)."
            )
    return {"catch_without_quota": texts}


@table("warnings", has_fleets)
def shares_not_given(scenario: Scenario, track: Track) -> Columns:
    field = SHARE_FIELDS[scenario.fleet.shares]
    given = any(getattr(fleet, field) is not None for fleet in scenario.fleets.values())
    text = "This fishery has only one set of quota shares, so the choice of shares changes nothing."
    return {"shares_not_given": [] if given else [text]}


@table("warnings", is_multistock)
def unprotected_stocks(scenario: Scenario, track: Track) -> Columns:
    rule, timeline, points = scenario.rule, track.timeline, Points.of(scenario.stock.values())
    assert isinstance(rule, Multistock)
    if rule.safeguard:
        return {}
    rows = np.arange(timeline.managed, timeline.rows)
    ssb = track.ssb[rows - scenario.observation.lag]
    above_own = track.advised_f[rows] > rule.own_target(ssb, points) * (1 + 1e-9)
    exposed = ((ssb < points.blim) & above_own).any(axis=0).mean(axis=-1)
    texts = []
    for (name, stock), share in zip(scenario.stock.items(), exposed, strict=True):
        if share:
            amount = f"{share:.0%}" if share >= 0.01 else "under 1%"
            texts.append(
                f"{f'In {amount} of futures, ' if track.random else ''}{stock.label or name} falls "
                "below Blim and is still advised a higher F than the ICES rule would allow. The "
                "safeguard for depleted stocks (rule.safeguard) prevents such advice."
            )
    return {"unprotected_stocks": texts}


@table("warnings", is_multistock)
def no_f_range(scenario: Scenario, track: Track) -> Columns:
    points = {name: stock.reference_points() for name, stock in scenario.stock.items()}
    names = [name for name, stock in points.items() if stock.flower == stock.fupper]
    text = (
        f"There is no F range (flower, fupper) for {', '.join(names)}, so the multi-stock rule "
        "has no room to go above Fmsy there."
    )
    return {"no_f_range": [text] if names else []}


@table("warnings", lambda scenario: not scenario.fleets and scenario.fleet != FleetBehaviour())
def no_fleets(scenario: Scenario, track: Track) -> Columns:
    return {"no_fleets": ["This scenario has no fleets, so the fleet settings change nothing."]}
