"""An age-structured stock with a fished past, built from a few life-history values."""

import math
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from engine.basics.arrays import Floats, baranov_share
from engine.basics.errors import InputError
from engine.basics.limits import MAX_TONNES
from engine.basics.parameters import (
    REQUIRED,
    SettingError,
    Settings,
    describe,
    parameter,
    validated,
)
from engine.conditioning.invented_past import numbers_through
from engine.rules.category_three_formulas import FAST_K, M_OVER_K, SHORT_LIVED_K
from engine.scenarios.scenario import Scenario
from engine.stocks.age import AgeStock
from engine.stocks.growth import Growth
from engine.stocks.recruitment import recruits
from engine.stocks.yield_curve import survivorship

# Fishing began this long ago, and the last years of it are on record.
FISHED_YEARS, RECORDED_YEARS = 30, 20
# F through those years, relative to its peak: at the start, after two thirds, and now.
_PAST_F = {"rising": (0, 2 / 3, 1), "steady": (1, 1, 1), "easing": (0, 1, 0.4)}
_HIGHEST_F = 2.3  # takes 90% of an age, the simulator's usual ceiling
_OLDEST_AGE = 100
_KG_PER_CUBIC_CM = 1e-5


def _length(default: Any, label: str, meaning: str) -> Any:
    return parameter(default, label, meaning, unit="cm", ge=0.1, le=2000, step=0.5)


class LifeHistory(Settings):
    """What is usually known, or can be borrowed, for a data-limited stock."""

    linf: float = _length(REQUIRED, "L∞", "The length that old fish approach.")
    k: float = parameter(
        REQUIRED, "Growth rate k", "Von Bertalanffy's k.", unit="per year", ge=0.02, le=3, step=0.01
    )
    m: float | None = parameter(
        None,
        "Natural mortality M",
        "Deaths from causes other than fishing. Default: 1.5 times k, as ICES assumes.",
        unit="per year",
        ge=0.01,
        le=5,
        step=0.01,
    )
    l50: float | None = _length(
        None, "Length at maturity", "Half the fish spawn at this length. Default: two thirds of L∞."
    )
    lc: float | None = _length(
        None, "Length at first capture", "Longer fish are caught. Default: half of L∞."
    )
    steepness: float = parameter(
        0.75,
        "Steepness",
        "The share of unfished recruitment that a fifth of the unfished SSB still produces.",
        ge=0.25,
        le=0.99,
        step=0.05,
    )
    depletion: float = parameter(
        0.3,
        "SSB now, against unfished",
        "The spawning stock at the start, as a share of what it was before fishing.",
        unit="share",
        ge=0.02,
        le=0.95,
        step=0.01,
    )
    recent_catch: float = parameter(
        1000.0,
        "Last year's catch",
        "It sets the stock's size.",
        unit="t",
        ge=1e-3,
        le=MAX_TONNES / 1e4,
    )
    past_fishing: Literal["rising", "steady", "easing"] = parameter(
        "rising",
        "Past fishing",
        "Over thirty years F has risen steadily, stayed level, or risen and then eased.",
    )
    recruitment_sigma: float = parameter(
        0.6, "Recruitment variability", "The SD of log recruitment.", ge=0, le=2, step=0.05
    )
    blim_share: float = parameter(
        0.2,
        "Blim, against unfished",
        "The SSB below which the stock is in danger, as a share of the unfished SSB.",
        unit="share",
        gt=0,
        le=0.9,
        step=0.05,
    )
    t0: float = parameter(
        0.0, "Age at length zero", "Von Bertalanffy's t0.", unit="years", ge=-10, le=0, step=0.1
    )

    @model_validator(mode="after")
    def _lengths_are_reached(self) -> Self:
        for name in ("l50", "lc"):
            length = getattr(self, name)
            if length is not None and length > 0.95 * self.linf:
                raise SettingError(
                    name, f"{length:g} cm must be at most 95% of linf ({self.linf:g} cm)."
                )
            if length is not None and self.growth.age_at(length) > _OLDEST_AGE - 6:
                raise SettingError(
                    name, f"at this k a fish takes a century to reach {length:g} cm."
                )
        return self

    @property
    def growth(self) -> Growth:
        return Growth(self.linf, self.k, self.t0)

    @property
    def mortality(self) -> float:
        return self.m or M_OVER_K * self.k

    @property
    def maturity_length(self) -> float:
        return self.l50 or self.linf * 2 / 3

    @property
    def capture_length(self) -> float:
        return self.lc or self.linf / 2


@dataclass(frozen=True)
class _Schedules:
    """Each array is [age]. Weights are in kg."""

    ages: Floats
    length: Floats
    stock_weight: Floats
    catch_weight: Floats
    maturity: Floats
    selectivity: Floats


def _schedules(life: LifeHistory) -> _Schedules:
    growth = life.growth
    capture_age = growth.age_at(life.capture_length)
    maturity_age = growth.age_at(life.maturity_length)
    # The plus group starts once 1% are left, or they have stopped growing.
    span = max(4.6 / max(life.mortality, life.k), capture_age + 5, maturity_age + 3, 5)
    ages = np.arange(int(capture_age >= 1), min(math.ceil(span), _OLDEST_AGE) + 1.0)
    length = growth.length_at(ages + 0.5)
    return _Schedules(
        ages=ages,
        length=length,
        stock_weight=_KG_PER_CUBIC_CM * growth.length_at(ages) ** 3,
        catch_weight=_KG_PER_CUBIC_CM * length**3,
        # From 5% to 95% in two years. Fish born this year cannot be their own parents.
        maturity=(ages > 0) / (1 + 19.0 ** (maturity_age - ages)),
        # The part of each year of life that a fish spends above Lc.
        selectivity=np.clip(ages + 1 - capture_age, 0, 1),
    )


def _curve(life: LifeHistory, unfished_ssb: float) -> tuple[float, float]:
    """Beverton-Holt alpha and beta, for one recruit a year before fishing."""
    h = life.steepness
    return 4 * h / (5 * h - 1), unfished_ssb * (1 - h) / (5 * h - 1)


def _fished(life: LifeHistory, at_age: _Schedules, f: Floats) -> Floats:
    """Numbers [year, age] from the unfished stock onwards, one year more than `f` [year, age]."""
    spawning = at_age.maturity * at_age.stock_weight
    unfished = survivorship(np.full(len(spawning), life.mortality))
    alpha, beta = _curve(life, float(unfished @ spawning))

    def young(last_year: Floats, this_year: Floats) -> float:
        parents = last_year if at_age.ages[0] else this_year
        return float(recruits("beverton-holt", alpha, beta, parents @ spawning))

    return numbers_through(unfished, f + life.mortality, young)


def _past_f(life: LifeHistory, at_age: _Schedules) -> Floats:
    """The F [year, age] that leaves the stock at its depletion."""
    from scipy.optimize import brentq

    times = np.arange(1, FISHED_YEARS + 1) / FISHED_YEARS
    shape = np.outer(
        np.interp(times, (0, 2 / 3, 1), _PAST_F[life.past_fishing]), at_age.selectivity
    )

    def depletion(peak: float) -> float:
        ssb = _fished(life, at_age, peak * shape) @ (at_age.maturity * at_age.stock_weight)
        return float(ssb[-1] / ssb[0])

    if (lowest := depletion(_HIGHEST_F)) > life.depletion:
        raise SettingError(
            "depletion",
            f"fishing cannot bring this stock below {lowest:.0%} of its unfished SSB, because too "
            "many fish spawn before they are caught. Raise depletion or lower lc.",
        )
    return np.asarray(shape * brentq(lambda f: depletion(f) - life.depletion, 0, _HIGHEST_F))


def _short(values: Any) -> Any:
    """Eight figures keep a scenario file readable."""
    return np.vectorize(lambda value: float(f"{value:.8g}"))(values).tolist()


def life_history_stock(life: LifeHistory, label: str = "") -> AgeStock:
    """The stock at its depletion, with twenty years of index, catch and mean length behind it."""
    at_age = _schedules(life)
    f = _past_f(life, at_age)
    numbers = _fished(life, at_age, f)
    catch = (numbers[:-1] * baranov_share(f, life.mortality)) @ at_age.catch_weight
    ssb = numbers @ (at_age.maturity * at_age.stock_weight)
    scale = life.recent_catch / catch[-1]
    alpha, beta = _curve(life, ssb[0])
    fully_fished = int(at_age.ages[at_age.selectivity.argmax()])
    past = slice(FISHED_YEARS - RECORDED_YEARS, FISHED_YEARS)
    series = {
        "ssb": scale * ssb,
        "fbar": f.max(axis=1),
        "recruitment": scale * numbers[:, 0],
        "catch": scale * catch,
        "biomass": scale * numbers @ at_age.stock_weight,
    }
    stock = {
        "label": label,
        "blim": _short(life.blim_share * scale * ssb[0]),
        "first_age": int(at_age.ages[0]),
        "numbers": _short(scale * numbers[-1]),
        "m": _short(life.mortality),
        "maturity": _short(at_age.maturity),
        "stock_weight": _short(at_age.stock_weight),
        "catch_weight": _short(at_age.catch_weight),
        "length": _short(at_age.length),
        "selectivity": _short(f[-1]),
        "fbar_ages": (fully_fished, min(fully_fished + 3, int(at_age.ages[-1]))),
        "recruitment": {
            "alpha": _short(scale * alpha),
            "beta": _short(scale * beta),
            "sigma": life.recruitment_sigma,
            "curve_is": "mean",
        },
        "recent_numbers": _short(scale * numbers[past]),
        "recent_f": _short(f[past]),
        "history": {name: _short(values[past]) for name, values in series.items()},
    }
    try:
        return validated(AgeStock, stock)
    except SettingError as error:
        raise InputError(
            f"These values give no usable stock, as when M is far too high for k ({error})"
        ) from None


def life_history_scenario(life: LifeHistory, name: str = "my-stock") -> Scenario:
    """The stock under the rule that ICES gives its growth rate, judged on long-term risk."""
    short_lived = life.k >= SHORT_LIVED_K
    given = "; ".join(
        f"{describe(LifeHistory, key).label}: {value}" for key, value in life if value is not None
    )
    scenario = {
        "name": name,
        "title": "A stock built from life-history values",
        "iterations": 500,
        "years": 50,
        "rule": {"name": "one-over-two" if short_lived else "chr" if life.k >= FAST_K else "rfb"},
        "observation": {"spread": 0.2, "lag": 1 if short_lived else 2},
        "evaluation": {"last_years": 25},
        "notes": {
            "source": f"Life-history values. {given}.",
            "assumed": (
                "Nothing is fitted to data. Weight goes with the cube of length, M is the same at "
                "every age, all fish above Lc are equally caught, recruitment follows a "
                f"Beverton-Holt curve, and the past is {FISHED_YEARS} years of {life.past_fishing} "
                "fishing at average recruitment."
            ),
        },
        "stock": {name: life_history_stock(life)},
    }
    return validated(Scenario, scenario)
