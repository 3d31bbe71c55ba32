"""One biomass with surplus production, in yearly steps or in continuous time."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.basics.lazy import lazy
from engine.scenarios.scenario import Scenario
from engine.simulation.populations import production_kernels as kernels
from engine.simulation.populations.base import Assessment, Population, Setting
from engine.stocks.production import ProductionStock, peak_share, stochastic_shares

# Beyond the F that cancels growth, continuous fishing takes at most this share of a stock a year.
_MOST_HARVEST = 0.9
_DRAWN_POINTS = {"model_fmsy", "bmsy", "msy", "blim"}


@dataclass(frozen=True)
class Growth:
    """The growth curve of each future."""

    r: Floats
    k: Floats
    shape: Floats
    continuous: bool

    @classmethod
    def of(cls, stock: ProductionStock, factors: dict[str, Floats], futures: int) -> Self:
        """The stock's curve with its uncertain parameters multiplied by `factors`."""
        ones, continuous = np.ones(futures), stock.time == "continuous"
        if not factors:
            return cls(stock.r * ones, stock.k * ones, stock.shape * ones, continuous)
        shape = stock.shape * factors.get("shape", ones)
        r = stock.r * factors.get("shape", ones) * factors.get("fmsy", ones)
        k = stock.k * factors.get("bmsy", ones) * (peak_share(stock.shape) / peak_share(shape))
        return cls(r, k, shape, continuous)

    @property
    def most_f(self) -> Floats:
        """The highest F in continuous time, and in a forecast of yearly steps."""
        if self.continuous:
            return 2 * self.r / self.shape - np.log1p(-_MOST_HARVEST)
        return np.full(len(self.r), _MOST_HARVEST)

    def f_for(self, biomass: Floats, catch: Floats) -> Floats:
        """The F that takes this catch in an average year."""
        if not self.continuous:
            return np.minimum(ratio(catch, biomass), self.most_f)
        luck, f = np.zeros((kernels.STEPS, len(biomass))), np.empty(len(biomass))
        curve = (self.r, self.k, self.shape)
        kernels.continuous_effort(biomass, *curve, luck, catch.copy(), self.most_f, f)
        return f

    def average_year(self, biomass: Floats, f: Floats) -> tuple[Floats, Floats]:
        """Next year's biomass and this year's catch at this F, with neither good nor bad luck."""
        left, catch = biomass.copy(), np.empty(len(biomass))
        if self.continuous:
            luck = np.zeros((kernels.STEPS, len(biomass)))
            kernels.continuous_step(left, self.r, self.k, self.shape, luck, f.copy(), catch)
            return left, catch
        wanted = np.minimum(f, 1) * biomass
        luck, realized = np.ones((2, len(biomass)))
        kernels.yearly_step(left, self.r, self.k, self.shape, luck, wanted, catch, realized)
        return left, wanted


class ProductionAssessment(Assessment):
    """Projects the last estimate on the growth curve that the stock states.

    The TACs since are taken to be caught. Assuming the last F instead would make a fast stock
    swing ever wider, even with perfect data.
    """

    def __init__(self, setting: Setting, row: int, error: Floats, growth: Growth) -> None:
        super().__init__(setting, row, error)
        self._growth, self._managed = growth, setting.timeline.managed
        self._first_known = (
            setting.timeline.simulated - setting.scenario.stock[setting.name].known_years
        )

    @lazy
    def _forecast(self) -> list[Floats]:
        biomass = [self.record.ssb[self.data_row] * self.error]
        for row in range(self.data_row, self.row):
            if row < self._first_known:
                # Padding repeats the first known year, so there is no growth to allow for.
                biomass.append(biomass[-1])
                continue
            reported = row == self.data_row or row < self._managed
            catch = self.record.catch[row] if reported else self.record.tac[row]
            f = self._growth.f_for(biomass[-1], catch)
            biomass.append(self._growth.average_year(biomass[-1], f)[0])
        return biomass

    def ssb(self, row: int) -> Floats:
        if self.observation.forecast == "short-term":
            return self._forecast[row - self.data_row]
        return super().ssb(row)

    def catch_at(self, f: Floats) -> Floats:
        return self._growth.average_year(self.ssb(self.row), f)[1]

    def share_caught(self, f: Floats) -> Floats:
        if self._growth.continuous:
            return ratio(self.catch_at(f), self.ssb(self.row))
        return np.minimum(f, 1.0)


class ProductionPopulation(Population):
    """`biomass` is that of 1 January until the year is fished, and then that of the next."""

    model = "production"

    @classmethod
    def optional_series(cls, scenario: Scenario) -> set[str]:
        drawn = any(getattr(stock, "uncertain", ()) for stock in scenario.stock.values())
        return _DRAWN_POINTS if drawn else set()

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        stock, futures = setting.scenario.stock[setting.name], setting.noise.futures
        assert isinstance(stock, ProductionStock)
        self.stock = stock
        factors = self._draw_factors()
        self._stated = Growth.of(stock.as_believed, {}, futures)
        self.growth = Growth.of(stock, factors, futures)
        self._process_error = stock.process_error * factors.get("process_error", 1.0)
        scale = factors.get("biomass", np.ones(futures))
        self.biomass = stock.start_share * stock.k * scale
        self._fill_history(scale)
        # Assessments know a stock's status far better than its size in tonnes.
        self._size = self._record_drawn_points() if factors else 1.0
        if not self.growth.continuous:
            years = setting.timeline.rows - setting.timeline.simulated
            self._luck = self._log_luck(f"growth of {setting.name}", years, self._process_error)
            np.exp(self._luck, out=self._luck)

    def _draw_factors(self) -> dict[str, Floats]:
        """For each uncertain parameter, what it is multiplied by in each future."""
        names, setting = self.stock.uncertain, self.setting
        if not names:
            return {}
        variances, axes = np.linalg.eigh(self.stock.covariance)
        root = axes * np.sqrt(np.maximum(variances, 0)) @ axes.T
        draws = setting.noise.normal(f"parameters of {setting.name}", len(names))
        # Not a matrix product, whose rounding would depend on the number of futures.
        logs = sum(column[:, None] * draw for column, draw in zip(root.T, draws, strict=True))
        return dict(zip(names, np.exp(logs), strict=True))

    def _record_drawn_points(self) -> Floats:
        """Record each future's own reference points. Gives its Bmsy over the stated one."""
        stock, growth = self.stock, self.growth
        fmsy, bmsy = growth.r / growth.shape, growth.k * peak_share(growth.shape)
        points = np.array([fmsy, bmsy, fmsy * bmsy])
        if stock.msy_basis == "stochastic":
            shares = stochastic_shares(fmsy, growth.shape, self._process_error)
            # The approximations hold only while they are small corrections.
            usual = stock.msy_shares()[:, None]
            points *= np.where((np.abs(shares - 1) < 0.5).all(0), shares, usual)
        size = points[1] / stock.equilibrium().bmsy
        optional = self.record.optional
        optional["model_fmsy"][:], optional["bmsy"][:], optional["msy"][:] = points
        optional["blim"][:] = stock.reference_points().blim * size
        return np.asarray(size)

    def _fill_history(self, scale: Floats) -> None:
        stock, history = self.stock, self.stock.history
        start = stock.start_share * stock.k
        biomass = np.array(history.ssb if history else [start])
        mean = (biomass + np.append(biomass[1:], start)) / 2
        fished = mean if self.growth.continuous else biomass
        if history and history.fbar:
            f = np.array(history.fbar)
        elif history and history.catch:
            f = ratio(history.catch, fished)
        else:
            f = np.full(len(biomass), stock.lead_in_f * stock.catchability)
        surveyed = mean if self.setting.scenario.observation.lag else biomass
        catch = history.catch if history and history.catch else f * fished
        self.fill_past(ssb=biomass, index=stock.catchability * surveyed, catch=catch, f=f)
        past = slice(self.setting.timeline.simulated)
        self.record.ssb[past] *= scale
        self.record.index[past] *= scale
        self.record.f[past] /= scale

    def _log_luck(self, source: str, rows: int, spread: Floats | float) -> Floats:
        """Logarithms of multipliers whose mean is one, [row, future]."""
        if not self.stock.process_error:
            return np.zeros((rows, len(self.biomass)))
        logs = self.setting.noise.normal(source, rows) - spread / 2
        logs *= spread
        return logs

    def _luck_within(self, row: int) -> Floats:
        year = row - self.setting.timeline.simulated
        spread = self._process_error / np.sqrt(kernels.STEPS)
        return self._log_luck(f"growth of {self.setting.name}, year {year}", kernels.STEPS, spread)

    def begin_year(self, row: int) -> None:
        self.record.ssb[row] = self.biomass
        np.multiply(self.biomass, self.stock.catchability, out=self.record.index[row])

    def take(self, row: int, catch: Floats) -> None:
        growth, record = self.growth, self.record
        curve = (self.biomass, growth.r, growth.k, growth.shape)
        if growth.continuous:
            luck, most = self._luck_within(row), growth.most_f
            kernels.continuous_effort(*curve, luck, catch.copy(), most, record.f[row])
            kernels.continuous_step(*curve, luck, record.f[row], record.catch[row])
        else:
            luck = self._luck[row - self.setting.timeline.simulated]
            kernels.yearly_step(*curve, luck, catch, record.catch[row], record.f[row])
        self._end_year(row)

    def fish_at(self, row: int, f: float) -> None:
        growth, record = self.growth, self.record
        f *= self.stock.catchability
        if not growth.continuous:
            self.take(row, f * self.biomass)
            return
        record.f[row] = f * (self.biomass > 0)
        curve = (self.biomass, growth.r, growth.k, growth.shape)
        kernels.continuous_step(*curve, self._luck_within(row), record.f[row], record.catch[row])
        self._end_year(row)

    def _end_year(self, row: int) -> None:
        # The index follows the mean of the year's two ends, unless it is read before the year ends.
        if self.setting.scenario.observation.lag:
            start, weight = self.record.ssb[row], self.stock.catchability / 2
            kernels.weighted_pair(start, self.biomass, weight, self.record.index[row])

    def assess(self, row: int, error: Floats) -> Assessment:
        return ProductionAssessment(self.setting, row, error / self._size, self._stated)
