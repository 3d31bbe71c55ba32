import numpy as np
import pytest

from engine.rules.advised import Advice
from engine.rules.tac_limits import TacLimits, limited
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate

BAND = {"max_increase": 0.2, "max_decrease": 0.1}


@pytest.mark.parametrize(
    ("limits", "previous", "advised", "protecting", "tac"),
    [
        (BAND, 500, 900, False, 600),
        (BAND, 500, 100, False, 450),
        (BAND, 500, 520, False, 520),
        pytest.param(BAND, 500, 0, False, 0, id="a closure is never prevented"),
        pytest.param(BAND, 0, 900, False, 900, id="a closed fishery reopens"),
        pytest.param(BAND, 5, 900, False, 900, id="a token TAC holds nothing down"),
        pytest.param(BAND, 500, 100, True, 100, id="lifted for a low stock"),
        ({**BAND, "lift_below_trigger": False}, 500, 100, True, 450),
        ({**BAND, "reopening_share": 0}, 5, 900, False, 6),
        ({"minimum": 200}, 500, 100, False, 200),
        ({"minimum": 200}, 500, 0, True, 0),
        ({**BAND, "maximum": 300}, 500, 900, False, 300),
    ],
)
def test_limits(limits, previous, advised, protecting, tac):
    advice = Advice(np.array([advised]), protecting=protecting)
    found = limited(advice, np.array([previous]), TacLimits(**limits), msy=1000)
    assert found == pytest.approx([tac])


def test_a_limited_fishery_closes_and_recovers_in_the_loop():
    settings = {"rule.name": "escapement", "rule.ftarget": 0.4, "iterations": 50}
    settings |= {"tac.max_increase": 0.15, "tac.max_decrease": 0.15}
    track = simulate(with_values(preset("halibut-erratic"), settings))
    tac = track.tac[track.timeline.managed :]
    before, after = tac[:-1], tac[1:]
    assert after[before == 0].max() > 5000
    both_open = (before > 700) & (after > 0)
    assert np.abs(after[both_open] / before[both_open] - 1).max() == pytest.approx(0.15)
