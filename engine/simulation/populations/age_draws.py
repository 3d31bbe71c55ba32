"""Each future's own starting numbers, survival, biology and selectivity.

Draws are made for each iteration, and shared by the settings that a sweep runs side by side.
"""

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.scenarios.scenario import Scenario
from engine.simulation.populations.age_groups import AgeGroups, summing_weights
from engine.simulation.populations.base import Setting
from engine.simulation.populations.kernels import apply_drawn
from engine.stocks.age import AgeStock


def needs_each_age(stock: AgeStock) -> bool:
    """Whether ages that die alike on average can still differ."""
    variation = stock.variation
    varies = variation.biology_years or variation.selectivity_years or variation.process_error
    return bool(varies or stock.landed_share)


def _holds_m(scenario: Scenario, stock: AgeStock) -> bool:
    """Fleets' effort and Pope's equation are solved for one M at each age."""
    return bool(scenario.fleets) or stock.catch_equation == "pope"


def not_drawn(scenario: Scenario, stock: AgeStock) -> list[str]:
    """The variation that a stock asks for and this scenario cannot give it."""
    variation = stock.variation
    held = {
        "natural mortality": _holds_m(scenario, stock)
        and variation.biology_years
        and variation.recent.m,
        # It is the fleets' catchability that selects.
        "selectivity": scenario.fleets
        and variation.selectivity_years
        and variation.recent.selectivity,
    }
    return [part for part in held if held[part]]


class AgeDraws:
    """`m` and `selectivity` are this year's: [group], or [group, future] where they are drawn."""

    def __init__(self, setting: Setting, stock: AgeStock, groups: AgeGroups) -> None:
        self._noise, self._name, self._variation = setting.noise, setting.name, stock.variation
        self._first_row, self._ages = setting.timeline.simulated, len(stock.numbers)
        scenario, years = setting.scenario, setting.timeline.rows - self._first_row
        biology = stock.variation.biology_years
        fishery = 0 if scenario.fleets else stock.variation.selectivity_years
        self._biology = self._noise.choices(f"biology of {self._name}", years, biology)
        self._fishery = self._noise.choices(f"selectivity of {self._name}", years, fishery)
        self.m, self.selectivity = groups.m, groups.selectivity
        self.highest_selectivity = groups.selectivity.max()
        self._year = 0

        # The tables are [..., age, year to draw].
        self._m = self._weights = self._selectivity = self._landed = None
        by_future = (self._ages, self._noise.futures)
        if biology > 1:
            m = stock.by_year("m", 1 if _holds_m(scenario, stock) else biology)
            if np.ptp(m, axis=0).any():
                self._m, self.m = m.T.copy(), np.empty(by_future)
            tables = {
                name: stock.by_year(name, biology)
                for name in ("maturity", "stock_weight", "catch_weight")
            }
            weights = summing_weights(stock, len(groups.weights), m=m, **tables)
            self._weights = ratio(weights, groups.weights[:, None]).transpose(0, 2, 1).copy()
        if fishery > 1:
            f = stock.by_year("selectivity", fishery)
            f *= ratio(stock.recent_fbar, f[:, stock.fbar_slice].mean(axis=1, keepdims=True))
            self._selectivity, self.highest_selectivity = f.T.copy(), f.max()
            self.selectivity = np.empty(by_future)
        if stock.landed_share:
            heavier = ratio(
                stock.by_year("landings_weight", biology), stock.by_year("catch_weight", biology)
            )
            landed = heavier.T[:, :, None] * stock.by_year("landed_share", fishery).T[:, None]
            self._landed = np.minimum(landed, 1.0, order="C")

    def vary_start(self, numbers: Floats) -> None:
        """Move the first numbers [age, future] off their estimate."""
        variation = self._variation
        if not variation.start_error:
            return
        factor = np.ones((self._ages, 1))
        if variation.start_covariance:
            variances, directions = np.linalg.eigh(variation.start_covariance)
            factor = (directions * np.sqrt(np.maximum(variances, 0))) @ directions.T
        draws = self._noise.shared_normal(f"start of {self._name}", factor.shape[1])
        logs = sum(column[:, None] * draw for column, draw in zip(factor.T, draws, strict=True))
        self._noise.scale(numbers, np.exp(variation.start_error * logs))

    def vary_survival(self, row: int, survival: Floats) -> None:
        """Add chance to the share [age, future] that lives into this year."""
        if not self._variation.process_error:
            return
        source = f"survival of {self._name}, year {row - self._first_row}"
        pattern = np.broadcast_to(self._variation.process_pattern, self._ages)[1:, None]
        logs = self._noise.shared_normal(source, self._ages - 1) * pattern
        luck = np.exp(self._variation.process_error * logs)
        self._noise.scale(survival[:-1], luck)
        # The last two ages meet in the plus group.
        self._noise.scale(survival[-1:], luck[-1:])

    def begin_year(self, row: int) -> None:
        self._year = year = row - self._first_row
        if self._m is not None:
            apply_drawn(self.m, self._m, self._biology[year], True)
        if self._selectivity is not None:
            apply_drawn(self.selectivity, self._selectivity, self._fishery[year], True)

    def reweigh(self, totals: Floats) -> None:
        """Turn totals [kind, youngest ages, future] at mean weights into this year's."""
        if self._weights is not None:
            for kind, weights in zip(totals, self._weights, strict=True):
                apply_drawn(kind, weights, self._biology[self._year], False)

    def discard(self, caught: Floats) -> None:
        """Leave only the landings of a catch [age, future]."""
        if self._landed is not None:
            both = self._biology[self._year] * self._landed.shape[2] + self._fishery[self._year]
            apply_drawn(caught, self._landed.reshape(self._ages, -1), both, False)
