"""What a mix of species adds to a result: the warnings that a total can hide."""

import numpy as np

from engine.basics.errors import listed
from engine.measures.metrics.variability import is_data_limited
from engine.measures.tables.base import Columns, table
from engine.measures.window import Window
from engine.scenarios.scenario import Scenario
from engine.simulation.track import Track
from engine.stocks.production import ProductionStock

# The shares of futures from which a hidden species, and an artefact of the model, are warned of.
_OFTEN, _NOTICEABLE = 0.25, 0.02
_NAMES_LISTED = 4


def _is_mix(scenario: Scenario) -> bool:
    return len(scenario.stock) > 1 and (scenario.pooled or is_data_limited(scenario))


@table("warnings", _is_mix)
def healthy_total(scenario: Scenario, track: Track) -> Columns:
    """Warn if the total is at or above Bmsy while a species is below it: on average, or often."""
    window = Window.judged(scenario, track)
    status = window.b_bmsy[-(scenario.evaluation.status_years or scenario.years) :].mean(0)[:, 0]
    names, typical = list(scenario.stock), window.typical(status)
    hidden = (status[:-1] < 1) & (status[-1] >= 1)
    if typical[-1] >= 1 and (typical[:-1] < 1).any():
        # Rounded down, so that a stock below Bmsy never reads as 100%.
        low = [
            f"'{names[place]}' ({int(100 * typical[place])}%)"
            for place in np.argsort(typical[:-1])
            if typical[place] < 1
        ]
        text = (
            f"The total looks healthy, at {typical[-1]:.0%} of Bmsy, but {_listed(low, 'and')} "
            f"{'is' if len(low) == 1 else 'are'} overfished."
        )
    elif (share := hidden.any(0).mean()) >= _OFTEN:
        chances = hidden.mean(1)
        low = [f"'{names[p]}'" for p in np.argsort(-chances) if chances[p] >= chances.max() / 4]
        text = (
            f"In {share:.0%} of futures the total looks healthy while {_listed(low, 'or')} "
            "is overfished (below Bmsy)."
        )
    else:
        return {"healthy_total": []}
    advice = "A pooled index cannot show this." if scenario.pooled else "Judge each species."
    return {"healthy_total": [f"{text} {advice}"]}


def _listed(names: list[str], word: str) -> str:
    if len(names) > _NAMES_LISTED:
        names = [*names[: _NAMES_LISTED - 1], f"{len(names) - _NAMES_LISTED + 1} others"]
    return listed(names, word)


@table("warnings", lambda scenario: any(s.model == "production" for s in scenario.stock.values()))
def overcrowding(scenario: Scenario, track: Track) -> Columns:
    """In yearly steps, a stock far above K overshoots all the way to zero."""
    texts = []
    for place, (name, stock) in enumerate(scenario.stock.items()):
        if isinstance(stock, ProductionStock) and stock.time == "yearly":
            ssb, f = track.ssb[:, place], track.f[:, place]
            crashed = ((ssb[1:] == 0) & (ssb[:-1] > 1.2 * stock.k) & (f[:-1] < 0.5)).any(0)
            if (share := np.mean(crashed)) >= _NOTICEABLE:
                texts.append(
                    f"In {share:.0%} of futures '{name}' dies out after a good year lifts it far "
                    "above K. That comes from the yearly time step, not from fishing: set its "
                    "time step to continuous."
                )
    return {"overcrowding": texts}
