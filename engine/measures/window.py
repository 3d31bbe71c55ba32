"""The years of a track that are being judged, arranged for metrics and tables."""

from typing import Any

import numpy as np

from engine.basics.arrays import Flags, Floats, ratio
from engine.basics.lazy import lazy
from engine.scenarios.scenario import TOTAL, Scenario
from engine.simulation.track import Track


class Window:
    """Series are [year, stock, variant, iteration], and reference points [stock, 1, 1].

    A variant is one of the settings that a sweep runs side by side. Several stocks are followed
    by their total.
    """

    def __init__(self, scenario: Scenario, track: Track, rows: slice) -> None:
        self.scenario, self.track, self.rows = scenario, track, rows
        self.several = len(scenario.stock) > 1
        self.stocks = [*scenario.stock, TOTAL] if self.several else list(scenario.stock)
        self.years = track.timeline.years(rows)

    @classmethod
    def judged(cls, scenario: Scenario, track: Track) -> "Window":
        """The period that the scenario's summary covers."""
        rows = track.timeline.rows
        return cls(scenario, track, slice(rows - scenario.years_judged, rows))

    @classmethod
    def managed(cls, scenario: Scenario, track: Track) -> "Window":
        """Every year under the rule."""
        return cls(scenario, track, slice(track.timeline.managed, track.timeline.rows))

    @classmethod
    def past(cls, scenario: Scenario, track: Track) -> "Window":
        """The assessed years and the lead-in."""
        return cls(scenario, track, slice(track.timeline.assessed, track.timeline.managed))

    @property
    def managed_rows(self) -> slice:
        """These years in an array that starts with the first managed year."""
        managed = self.track.timeline.managed
        return slice(self.rows.start - managed, self.rows.stop - managed)

    def by_variant(self, values: Any) -> Any:
        """Split the last axis from [future] into [variant, iteration]."""
        iterations = self.scenario.iterations
        return values.reshape(*values.shape[:-1], values.shape[-1] // iterations, iterations)

    def with_total(self, values: Floats, axis: int = 1) -> Floats:
        """Append the sum over stocks, where there are several."""
        if not self.several:
            return values
        return np.concatenate([values, values.sum(axis, keepdims=True)], axis)

    def series(self, values: Floats) -> Floats:
        """These years of an array [row, stock, future], with the total."""
        return self.with_total(self.by_variant(values[self.rows]))

    @lazy
    def ssb(self) -> Floats:
        return self.series(self.track.ssb)

    @lazy
    def catch(self) -> Floats:
        return self.series(self.track.catch)

    @lazy
    def tac(self) -> Floats:
        return self.series(self.track.tac)

    @lazy
    def f(self) -> Floats:
        return self.mean_f(self.track.f)

    def mean_f(self, values: Floats) -> Floats:
        """Like `series` for a rate. The total is the mean, weighted by SSB."""
        f = self.by_variant(values[self.rows])
        if not self.several:
            return np.asarray(f)
        total = ratio((f * self.ssb[:, :-1]).sum(1, keepdims=True), self.ssb[:, -1:])
        return np.concatenate([f, total], axis=1)

    @lazy
    def points(self) -> dict[str, Floats]:
        """The agreed reference points, and the model's `model_fmsy`, `bmsy`, `msy` and so on."""
        stocks = [
            vars(model := stock.equilibrium())
            | {"model_fmsy": model.fmsy}
            | vars(stock.reference_points())
            for stock in self.scenario.stock.values()
        ]
        points = {name: np.array([stock[name] for stock in stocks]) for name in stocks[0]}
        if self.several:
            weights = ratio(points["bmsy"], points["bmsy"].sum())
            for name, values in points.items():
                is_rate = name.startswith("f") or name == "model_fmsy"
                points[name] = np.append(values, values @ weights if is_rate else values.sum())
        return {name: values[:, None, None] for name, values in points.items()}

    def true_point(self, name: str) -> Floats:
        """A reference point for each future, where a model's parameters are drawn."""
        if name not in self.track.optional:
            return self.points[name]
        drawn = self.by_variant(self.track.optional[name][-1])
        values = np.where(drawn > 0, drawn, self.points[name][: len(drawn)])
        if name != "model_fmsy" or not self.several:
            return self.with_total(values, axis=0)
        bmsy = self.true_point("bmsy")
        return np.concatenate([values, ratio((values * bmsy[:-1]).sum(0), bmsy[-1])[None]])

    @lazy
    def below_blim(self) -> Flags:
        """For the stocks alone: the total has no Blim."""
        stocks = len(self.scenario.stock)
        return self.ssb[:, :stocks] < self.true_point("blim")[:stocks]

    @lazy
    def b_bmsy(self) -> Floats:
        return ratio(self.ssb, self.true_point("bmsy"))

    @lazy
    def f_fmsy(self) -> Floats:
        return ratio(self.f, self.true_point("model_fmsy"))

    @lazy
    def overfishing(self) -> Flags:
        # Fishing at exactly Fmsy must not count as overfishing through rounding error.
        return self.f_fmsy > 1 + 1e-9

    def with_worst(self, values: Floats, axis: int = 0) -> Floats:
        """Append the highest value of any stock as the total, so that a sum hides no risk."""
        if not self.several:
            return values
        return np.concatenate([values, values.max(axis, keepdims=True)], axis)

    def typical(self, values: Floats) -> Floats:
        """The scenario's statistic over iterations, the last axis. NaN means 'does not apply'."""
        missing = np.isnan(values)
        count = values.shape[-1] - missing.sum(-1)
        if self.scenario.evaluation.statistic == "mean":
            return ratio(np.where(missing, 0.0, values).sum(-1), count, otherwise=np.nan)
        middle = np.stack([np.maximum(count - 1, 0) // 2, count // 2], axis=-1)
        return np.asarray(np.take_along_axis(np.sort(values), middle, -1).mean(-1))

    def average(self, series: Floats, counted: Flags | None = None) -> Floats:
        """[stock, variant]: the statistic of the years `counted`, or NaN where there are none."""
        if self.scenario.evaluation.statistic == "pooled-median":
            values = series if counted is None else np.where(counted, series, np.nan)
            return self.typical(np.moveaxis(values, 0, -2).reshape(*series.shape[1:-1], -1))
        if counted is None:
            return self.typical(series.mean(0))
        return self.typical(ratio(np.where(counted, series, 0).sum(0), counted.sum(0), np.nan))

    def share(self, flags: Flags) -> Floats:
        """[stock, variant]: the share of all years of all iterations."""
        return np.asarray(np.count_nonzero(flags, axis=(0, -1)) / (len(flags) * flags.shape[-1]))
