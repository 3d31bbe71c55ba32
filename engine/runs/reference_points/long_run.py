"""What a stock settles to under a target F: the closed loop, fished as EqSim fishes it."""

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Literal

import numpy as np

from engine.basics.arrays import Floats
from engine.rules.advised import Advice
from engine.rules.base import TriggerRule
from engine.rules.ices import hockey_stick
from engine.rules.observed import Observed
from engine.runs.budget import admitted
from engine.runs.cost import run_cost
from engine.scenarios.scenario import Scenario
from engine.scenarios.settings import Observation, Reference
from engine.simulation.fleets.fishing import Fishing
from engine.simulation.loop import closed_loop
from engine.simulation.noise import Noise
from engine.simulation.populations.age import LANDINGS, AgePopulation
from engine.simulation.populations.base import Population
from engine.simulation.track import Track
from engine.stocks.age import AgeStock
from engine.stocks.curve_fitting import evidence

Way = Literal["constant-f", "advice-rule", "no-error"]
_YEARS_KEPT = 50
# Futures in one pass. So many years of more would crowd the memory.
_FUTURES = 5000


@dataclass(frozen=True)
class Study:
    """All that reference points depend on."""

    stock: AgeStock
    errors: Reference
    iterations: int
    seed: int = 1
    # EqSim runs 200, but a start from equilibrium has settled well before the last 50 of these.
    years: int = 140


@dataclass(frozen=True)
class Outcome:
    """Over the last years of all futures together. Tonnes are medians unless named otherwise."""

    f: float
    landings: float
    landings_p05: float
    landings_p95: float
    catch: float
    ssb: float
    ssb_p05: float
    risk: float


class LongRun:
    """One stock fished in one way. Every F meets the same luck, and is simulated once."""

    def __init__(self, study: Study, way: Way) -> None:
        stock, points, errors = study.stock, study.stock.reference_points(), study.errors
        self._errors = Reference(f_error=0) if way == "no-error" else errors
        self._blim = points.blim
        self._recruits = _usual_recruits(stock)
        rule = _TargetF(btrigger=points.btrigger * (way == "advice-rule"))
        # So many years could pass the size limit of a run, but they are never held all at once.
        self._scenario = Scenario(seed=study.seed, stock={"stock": _at_large(stock)}).model_copy(
            update={
                "iterations": study.iterations,
                "years": study.years,
                "rule": rule,
                "observation": Observation(lag=0, spread=errors.ssb_error * bool(rule.btrigger)),
            }
        )
        self.known: dict[float, Outcome] = {}

    def at(self, targets: Iterable[float]) -> list[Outcome]:
        wanted = [float(f"{f:.4g}") for f in targets]
        new = [f for f in dict.fromkeys(wanted) if f not in self.known]
        size = max(1, _FUTURES // self._scenario.iterations)
        passes = [new[start : start + size] for start in range(0, len(new), size)]
        costs = [run_cost(self._scenario, len(each), tables=False) for each in passes]
        with admitted(costs) as width, ThreadPoolExecutor(width) as pool:
            for outcomes in (pool.map if len(passes) > 1 else map)(self._simulate, passes):
                self.known |= {outcome.f: outcome for outcome in outcomes}
        return [self.known[f] for f in wanted]

    def outcomes(self) -> list[Outcome]:
        """All that have been simulated, by rising F."""
        return [self.known[f] for f in sorted(self.known)]

    def _simulate(self, targets: list[float]) -> list[Outcome]:
        everything = range(self._scenario.iterations)
        parts = [everything[start : start + _FUTURES] for start in everything[::_FUTURES]]
        kept = np.concatenate([self._last_years(targets, part) for part in parts], axis=-1)
        outcomes = []
        for f, series in zip(targets, kept, strict=True):
            ordered = np.sort(series.reshape(len(series), -1))
            places = (np.array([0.5, 0.05, 0.95]) * ordered.shape[1]).astype(int)
            landings, catch, ssb = ordered[:, places].tolist()
            risk = float(np.mean(ordered[-1] < self._blim))
            outcomes.append(Outcome(f, *landings, catch[0], *ssb[:2], risk))  # type: ignore[call-arg]
        return outcomes

    def _last_years(self, targets: list[float], iterations: range) -> Floats:
        """[target, landings or catch or SSB, year, iteration]."""
        each = np.repeat(targets, len(iterations))
        fishing = partial(_FishingAtF, each, self._recruits, self._errors)
        track = closed_loop(self._scenario, iterations, {"ftarget": targets}, fishing)
        series = track.optional.get(LANDINGS, track.catch), track.catch, track.ssb
        kept = np.array([values[-_YEARS_KEPT:] for values in series])
        return kept.reshape(len(series), _YEARS_KEPT, len(targets), -1).transpose(2, 0, 1, 3)


def _at_large(stock: AgeStock) -> AgeStock:
    """The stock without its present state, and without what EqSim's error in F stands for."""
    steady = {"process_error": 0.0, "start_error": 0.0}
    return stock.model_copy(
        update={
            "history": None,
            "recent_numbers": (),
            "recent_f": (),
            "first_recruits_known": False,
            "first_tac": None,
            "max_harvest": 0.99,
            "recruitment": stock.recruitment.model_copy(update={"low_years": 0}),
            "variation": stock.variation.model_copy(update=steady),
        }
    )


def _usual_recruits(stock: AgeStock) -> float:
    if not (found := evidence(stock)):
        return stock.recruitment.mean_alpha
    observed, fitting = found
    return float(observed.within(fitting.years)[1].mean())


class _TargetF(TriggerRule):
    """Advises an F and no TAC."""

    needs: ClassVar[frozenset[str]] = frozenset({"ssb"})

    name: str = "target-f"

    def advise(self, observed: Observed) -> Advice:
        f = self.target(observed.points)
        return Advice(
            0.0, f=hockey_stick(observed.ssb(), f, self.btrigger, 0) if self.btrigger else f
        )


class _FishingAtF(Fishing):
    """Starts from the long-run state, and misses the advised F by an error that persists."""

    def __init__(
        self,
        targets: Floats,
        recruits: float,
        errors: Reference,
        scenario: Scenario,
        track: Track,
        populations: Sequence[Population],
        noise: Noise,
    ) -> None:
        super().__init__(scenario, track, populations, noise)
        (population,) = populations
        assert isinstance(population, AgePopulation)
        population.settle(targets, recruits)
        # In EqSim it is last year's F that comes before spawning, so this year's cannot save it.
        population.revises_ssb = False
        self._population = population
        # `f_error` is the SD of each year's new error, and the series is wider than that.
        spread = errors.f_error / np.sqrt(1 - errors.f_autocorrelation**2)
        self._error = noise.lognormal("F", scenario.years, spread, errors.f_autocorrelation)

    def fish(self, row: int, tac: Floats) -> None:
        error = self._error[row - self.track.timeline.managed]
        self._population.fish_at(row, self.track.advised_f[row, 0] * error)
