"""Kobe status: the one definition that pages, the workshop and the report all draw.

On the "agreed" basis a stock is low below its stated Btrigger, and overfished above its stated
Fmsy. The model's Bmsy and Fmsy stand in for a point that is not stated, and make up the "model"
basis. On either, SSB below Blim is a state of its own.
"""

import numpy as np

from engine.basics.arrays import Flags, Floats, ratio
from engine.measures.tables.base import Columns, crossed, table
from engine.measures.window import Window
from engine.scenarios.scenario import Scenario
from engine.simulation.track import Track

BASES = ("agreed", "model")
_FUTURES = 150
# Fmsy is agreed to two or three digits, so fishing at it must not count as overfishing by a hair.
_ROUNDING = 0.01


def is_agreed(scenario: Scenario, point: str) -> list[bool]:
    """Whether each stock states this point. The total does if all of them do."""
    stated = [bool(getattr(stock, point)) for stock in scenario.stock.values()]
    return [*stated, all(stated)] if len(stated) > 1 else stated


def _against(window: Window, basis: str) -> tuple[Floats, Floats]:
    """Stock size and fishing pressure as multiples of their reference points."""

    def point(agreed: str, modelled: str) -> Floats:
        stated = np.array(is_agreed(window.scenario, agreed))[:, None, None] & (basis == "agreed")
        return np.where(stated, window.points[agreed], window.true_point(modelled))

    size, pressure = point("btrigger", "bmsy"), point("fmsy", "model_fmsy")
    return ratio(window.ssb, size), ratio(window.f, pressure)


@table("status")
def status(scenario: Scenario, track: Track) -> Columns:
    """The share of futures in each of five states, by basis, stock and year."""
    window = Window.managed(scenario, track)
    clear = ~window.with_worst(window.below_blim.view(np.int8), axis=1).astype(bool)

    def states(basis: str) -> dict[str, Flags]:
        size, pressure = _against(window, basis)
        healthy, pressed = clear & (size >= 1), pressure > 1 + _ROUNDING
        low = clear & ~healthy
        return {
            "green": healthy & ~pressed,
            "yellow": low & ~pressed,
            "orange": healthy & pressed,
            "red": low & pressed,
            "below_blim": ~clear,
        }

    found = [states(basis) for basis in BASES]
    shares = {
        state: np.array([np.count_nonzero(each[state][:, :, 0], axis=-1).T for each in found])
        / scenario.iterations
        for state in found[0]
    }
    return crossed({"basis": BASES, "stock": window.stocks, "year": window.years}, shares)


@table("status_futures")
def status_futures(scenario: Scenario, track: Track) -> Columns:
    """Where the first futures stand in the last year, by basis and stock."""
    window = Window(scenario, track, slice(track.timeline.rows - 1, track.timeline.rows))
    count = min(_FUTURES, scenario.iterations)
    both = np.array([_against(window, basis) for basis in BASES])[:, :, 0, :, 0, :count]
    labels = {"basis": BASES, "stock": window.stocks, "future": range(1, count + 1)}
    return crossed(labels, {"size": both[:, 0], "pressure": both[:, 1]})
