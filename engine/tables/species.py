"""What a mix of species adds to a result: the warnings that a total can hide."""

import numpy as np

from engine.metrics.status import b_bmsy
from engine.metrics.window import Window
from engine.scenario import Scenario
from engine.stocks.production import ProductionStock
from engine.tables.base import Columns, table
from engine.track import Track

# The share of futures from which an artefact of the model is worth a warning.
_NOTICEABLE = 0.02
_NAMES_LISTED = 5


def hidden_by_total(status: dict[str, float], total: float) -> str:
    """A warning if the total is at or above Bmsy while a species is below it. Takes B/Bmsy."""
    low = sorted((value, name) for name, value in status.items() if value < 1)
    if total < 1 or not low:
        return ""
    # Rounded down, so that a stock below Bmsy never reads as 100%.
    listed = [f"'{name}' ({int(100 * value)}%)" for value, name in low[:_NAMES_LISTED]]
    if len(low) > _NAMES_LISTED:
        listed.append(f"{len(low) - _NAMES_LISTED} more")
    names = " and ".join(filter(None, [", ".join(listed[:-1]), listed[-1]]))
    return (
        f"The total looks healthy, at {total:.0%} of Bmsy, but {names} "
        f"{'is' if len(low) == 1 else 'are'} overfished. Pooled data cannot show this: "
        "watch such species separately."
    )


@table("warnings", lambda scenario: scenario.pooled)
def healthy_total(scenario: Scenario, track: Track) -> Columns:
    *status, total = b_bmsy(Window.judged(scenario, track))[:, 0].tolist()
    text = hidden_by_total(dict(zip(scenario.stock, status, strict=True)), total)
    return {"healthy_total": [text] if text else []}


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
