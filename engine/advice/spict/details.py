"""The series that figures draw, as plain JSON values."""

from typing import Any

import numpy as np

from engine.advice.spict.assessment import Assessment
from engine.advice.spict.data import STEP, STEPS
from engine.advice.spict.quantities import growth_rate, log_quantities
from engine.advice.spict.refits import STATUS, Peel
from engine.advice.spict.residuals import Residuals
from engine.basics.arrays import Floats


def fitted_series(full: Assessment) -> dict[str, Any]:
    data, logs = full.data, log_quantities(full.mode.theta)
    points = _quarterly(data.last_point)
    status = {"time": _plain(data.start + STEP * points)}
    for name in STATUS:
        path = full.path(name)[points]
        low, high = path.interval()
        status |= {
            name: _plain(path.value),
            f"{name}_low": _plain(low),
            f"{name}_high": _plain(high),
        }

    log_biomass = full.path("b").log
    log_bmsy = full.reference_points().log[0]
    indices = []
    for number, name in enumerate(data.index_names):
        index = data.index.where(data.index.series == number)
        scaled = np.exp(index.log_value - logs["q"][number] - log_bmsy)
        indices.append({"name": name, "time": _plain(index.time), "b_bmsy": _plain(scaled)})

    years, starts = data.catch.time, data.point(data.catch.time)
    fitted = np.array([full.catch(int(year)).value for year in years])
    catch = {"year": _plain(years), "observed": _plain(np.exp(data.catch.log_value))}
    # A year's surplus production is its change in biomass plus its catch.
    whole = starts + STEPS < len(log_biomass)
    first, last = np.exp(log_biomass[starts[whole]]), np.exp(log_biomass[starts[whole] + STEPS])
    surplus = {
        "year": _plain(years[whole]),
        "biomass": _plain((first + last) / 2),
        "production": _plain(last - first + fitted[whole]),
    }
    biomass = np.exp(logs["k"]) * np.linspace(0.01, 1, 100) ** 2
    production = biomass * growth_rate(logs, np.log(biomass))
    return {
        "status": status,
        "indices": indices,
        "catch": catch | {"fitted": _plain(fitted)},
        "surplus": surplus,
        "curve": {"biomass": _plain(biomass), "production": _plain(production)},
    }


def residual_series(series: list[Residuals]) -> list[dict[str, Any]]:
    return [{"name": r.name, "time": _plain(r.time), "residual": _plain(r.value)} for r in series]


def peel_series(full: Assessment, peels: list[Peel | None]) -> list[dict[str, Any]]:
    series = []
    for peel in filter(None, peels):
        points = _quarterly(len(peel.status) - 1)
        status = dict(zip(STATUS, map(_plain, peel.status[points].T), strict=True))
        time = _plain(full.data.start + STEP * points)
        series.append({"years": peel.years, "time": time} | status)
    return series


def _quarterly(last_point: int) -> Any:
    return np.append(np.arange(0, last_point, STEPS // 4), last_point)


def _plain(values: Floats) -> list[float | None]:
    return [value if np.isfinite(value) else None for value in values.tolist()]
