"""Hand a fitted stock, with its uncertainty, to the simulator."""

from typing import TYPE_CHECKING, Any

import numpy as np

from engine.advice.sheet import Sheet
from engine.advice.spict.assessment import Assessment
from engine.advice.spict.data import STEPS
from engine.advice.spict.likelihood import predicted_catch
from engine.advice.spict.quantities import Numbers, log_quantities, reference_points, slopes
from engine.advice.spict.settings import SpictSettings
from engine.basics.errors import InputError
from engine.basics.parameters import validated

if TYPE_CHECKING:
    from engine.scenarios.scenario import Scenario

_UNCERTAIN = ("bmsy", "fmsy", "shape", "process_error", "biomass")


def fitted_stock(level: Assessment, year: int, settings: SpictSettings) -> dict[str, Any]:
    """The table of a production stock as it stands on 1 January of `year`."""
    data, theta, states = level.data, level.mode.theta, level.mode.states
    value = {name: float(np.exp(log[0])) for name, log in log_quantities(theta).items()}
    bmsy = float(level.reference_points().value[0])
    start = int(data.point(year))
    years = np.arange(np.ceil(data.start), year)
    windows = 2 * data.point(years)[:, None] + np.arange(2 * STEPS)
    is_open = ~np.isin(years, data.closed)

    def drawn(theta: Numbers) -> Numbers:
        logs, points = log_quantities(theta), np.log(reference_points(theta, stochastic=False))
        return np.concatenate([points[..., :2], logs["n"], logs["sdb"]], axis=-1)

    slope = np.vstack([slopes(drawn, theta, level.free), level.state_slopes[2 * start]])
    covariance = slope @ level.covariance @ slope.T
    covariance[-1, -1] += level.state_variance[2 * start]
    varies = np.flatnonzero(covariance.diagonal() > 0)
    return {
        "model": "production",
        "time": "continuous",
        "msy_basis": "stochastic" if level.stochastic else "deterministic",
        "r": value["r"],
        "k": value["k"],
        "shape": value["n"],
        "process_error": value["sdb"],
        "start_share": float(np.exp(states[2 * start])) / value["k"],
        "blim": settings.blim_share * bmsy,
        "btrigger": settings.btrigger_share * bmsy,
        "uncertain": [_UNCERTAIN[at] for at in varies],
        "covariance": ((covariance + covariance.T) / 2)[np.ix_(varies, varies)].tolist(),
        "history": {
            "ssb": np.exp(states[windows[:, 0]]).tolist(),
            "fbar": (np.exp(states[windows[:, 1::2]]).mean(1) * is_open).tolist(),
            "catch": (np.exp(predicted_catch(states, windows)[0]) * is_open).tolist(),
        },
    }


def spict_scenario(sheet: Sheet, name: str = "spict-stock") -> "Scenario":
    """The stock that `advise_spict` fitted, under the fractile rule from the advice year on."""
    from engine.scenarios.scenario import Scenario

    if "stock" not in sheet.details:
        raise InputError(sheet.problem or "Only a SPiCT fit gives a stock to simulate.")
    values = sheet.values
    verdict = {
        True: "It passes all seven acceptance checks.",
        False: "It FAILS at least one acceptance check.",
        None: "Not all acceptance checks were run.",
    }[values["accepted"]]
    scenario = {
        "name": name,
        "title": "A stock fitted by SPiCT",
        "first_year": values["advice_year"],
        "years": 30,
        "rule": {"name": "ices", "fractile": sheet.details["rule"]["fractile"]},
        "observation": {
            "spread": round(values["estimates"]["b_bmsy"]["log_sd"], 2),
            "catch_spread": round(values["estimates"]["catch_at_fmsy"]["log_sd"], 3),
        },
        "notes": {
            "source": f"A SPiCT fit to catches up to {values['last_catch_year']}. {verdict}",
            "fitted": (
                "Growth, carrying capacity, natural variation and the starting biomass. Each "
                "future draws its own from the fit's uncertainty, and is judged against its own "
                "reference points. Exploitable biomass stands for the spawning stock."
            ),
            "assumed": (
                "SPiCT is not refitted each year: assessments scatter as widely as this fit's "
                "B/Bmsy, independently from year to year. The rule advises a fractile of the catch "
                "at its target F, which stays as uncertain as in this fit's forecast."
            ),
        },
        "stock": {name: sheet.details["stock"]},
    }
    try:
        return validated(Scenario, scenario)
    except InputError as error:
        raise InputError(f"This fit cannot be simulated. {error}") from None
