"""The ICES category 3 rules in the closed loop. They share their arithmetic with the calculator."""

from contextlib import suppress
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from engine.basics.arrays import Floats
from engine.basics.errors import InputError
from engine.basics.parameters import parameter
from engine.rules import category_three_formulas as formulas
from engine.rules import register_rule
from engine.rules.advised import Advice
from engine.rules.base import Rule, branch_of
from engine.rules.observed import Observed
from engine.rules.tac_limits import TacLimits
from engine.stocks.age import AgeStock
from engine.stocks.base import Stock
from engine.stocks.growth import first_capture_length, growth_of


def _multiplier(default: float | None, usual: str) -> Any:
    return parameter(
        default,
        "Multiplier",
        f"Scales the advice; a lower value is more cautious. {usual}",
        ge=0,
        le=5,
        step=0.01,
        slider=(0.1, 1.5),
    )


def _stability_clause(interval: int) -> TacLimits:
    # The guideline holds back a rise however small the catch has become.
    return TacLimits(
        max_increase=formulas.MAX_INCREASE,
        max_decrease=formulas.MAX_DECREASE,
        reopening_share=0.0,
        interval=interval,
    )


def _at_the_start(series: Floats, observed: Observed) -> Floats:
    """What was known when the rule began. Reference values are set once (section 6.11)."""
    return series[: len(series) - observed.year]


def _is_first_advice(observed: Observed) -> bool:
    agreed = all(stock.first_tac is not None for stock in observed.stocks)
    return observed.year == int(agreed)


def _positive(label: str, meaning: str, highest: float, unit: str = "") -> Any:
    return parameter(None, label, meaning, unit=unit, gt=0, le=highest)


def _reference_catch(observed: Observed) -> Floats:
    return observed.previous_tac if observed.year else observed.starting_catch


class IndexRule(Rule):
    """A rule that reads an index, and cuts its advice while the index is below a trigger."""

    needs: ClassVar[frozenset[str]] = frozenset({"index"})
    stackable: ClassVar[frozenset[str]] = frozenset({"multiplier"})
    signal_label: ClassVar[str] = "Biomass index"
    branches: ClassVar[tuple[str, ...]] = (
        "Index at or above its trigger",
        "Index below its trigger: the safeguard cuts the advice",
    )

    itrigger: float | None = parameter(
        None,
        "Itrigger",
        "The index below which the advice is cut. Default: from the index before the rule began.",
        ge=0,
        le=1e15,
    )

    k: float | None = _positive(
        "Growth rate k",
        "Von Bertalanffy's k, as the assessor takes it. Default: from the stock's length at age.",
        10,
        "per year",
    )

    def growth_rate(self, stock: Stock) -> float | None:
        """None where neither the rule nor the stock has one."""
        if self.k is None and isinstance(stock, AgeStock) and "length" in stock.can_supply():
            with suppress(InputError):
                # k is read back from rounded lengths, and must not slip across a threshold.
                return round(growth_of(stock.as_believed).k, 5)
        return self.k

    def default_trigger(self, past: Floats) -> Floats:
        return formulas.statistical_trigger(past)

    def safeguard(self, observed: Observed) -> Floats:
        index = observed.index()
        if self.itrigger is not None:
            return formulas.safeguard(index[-1], self.itrigger)
        return formulas.safeguard(index[-1], self.default_trigger(_at_the_start(index, observed)))

    def advice(self, observed: Observed, tac: Floats, b: Floats) -> Advice:
        return Advice(tac, branch_of(b < 1), observed.index(1)[0], protecting=b < 1)


class IlossRule(IndexRule):
    """A rule whose trigger is a multiple of the lowest past index."""

    stackable: ClassVar[frozenset[str]] = frozenset({"multiplier", "trigger_multiple"})

    trigger_multiple: float = parameter(
        formulas.TRIGGER_MULTIPLE,
        "Trigger multiple",
        "Itrigger is this many times the lowest index before the rule began.",
        ge=0,
        le=100,
        step=0.1,
        slider=(0, 4),
    )

    def default_trigger(self, past: Floats) -> Floats:
        return self.trigger_multiple * formulas.lowest_index(past)


class LengthRule(IlossRule):
    """A rule that compares the mean length in the catch with L(F=M)."""

    needs: ClassVar[frozenset[str]] = frozenset({"index", "length"})

    reference_length: float | None = parameter(
        None,
        "L(F=M)",
        "The mean length that stands for MSY. Default: from the stock's Lc and L∞, and M/k.",
        unit="cm",
        gt=0,
        le=1e5,
    )
    m_over_k: float | None = _positive("M/k", "Natural mortality over k. Default: 1.5.", 100)
    k_over_m: float | None = _positive("k/M", "The same ratio, the other way up.", 100)
    f_over_m: float | None = _positive(
        "F/M", "The fishing pressure that the reference length stands for. Default: 1.", 100
    )

    @model_validator(mode="after")
    def _one_ratio(self) -> Self:
        if self.m_over_k and self.k_over_m:
            raise ValueError("m_over_k and k_over_m set the same thing. Give only one.")
        return self

    def fishing_proxy(self, observed: Observed, lengths: Floats) -> Floats:
        if self.reference_length is not None:
            return lengths / self.reference_length
        ratios = formulas.m_over_k_of(self.m_over_k, self.k_over_m), self.f_over_m or 1.0
        references = [
            [formulas.reference_length(first_capture_length(stock), growth_of(stock).linf, *ratios)]
            for stock in _age_stocks(observed)
        ]
        return lengths / np.array(references)


def _age_stocks(observed: Observed) -> list[AgeStock]:
    return [stock.as_believed for stock in observed.stocks if isinstance(stock, AgeStock)]


@register_rule
class Rfb(LengthRule):
    """A x r x f x b x m, every second year."""

    label: ClassVar[str] = "rfb rule"
    default_limits: ClassVar[TacLimits] = _stability_clause(interval=2)

    name: str = "rfb"
    multiplier: float | None = _multiplier(None, "Default: 0.95 if k is under 0.2, else 0.9.")

    def advise(self, observed: Observed) -> Advice:
        r = formulas.index_ratio(observed.index(5))
        f = self.fishing_proxy(observed, observed.mean_length(1)[0])
        b = self.safeguard(observed)
        m: Any = self.multiplier
        if m is None:
            m = np.array([[formulas.rfb_multiplier(self.growth_rate(s))] for s in observed.stocks])
        tac = formulas.trend_advice(_reference_catch(observed), r, f, b, m)
        return self.advice(observed, tac, b)


@register_rule
class Rb(IlossRule):
    """A x r x b x m, every second year."""

    label: ClassVar[str] = "rb rule"
    default_limits: ClassVar[TacLimits] = _stability_clause(interval=2)

    name: str = "rb"
    multiplier: float = _multiplier(formulas.RB_MULTIPLIER, "ICES uses 0.5.")

    def advise(self, observed: Observed) -> Advice:
        r, b = formulas.index_ratio(observed.index(5)), self.safeguard(observed)
        tac = formulas.trend_advice(_reference_catch(observed), r, 1, b, self.multiplier)
        return self.advice(observed, tac, b)


def _harvest_rate(usual: str) -> Any:
    meaning = f"Catch per unit of index. Default: its mean {usual}."
    return parameter(None, "Target harvest rate", meaning, ge=0, le=1e9, step=0.01, slider=(0, 1))


def _past_rate(observed: Observed, chosen: Any) -> Floats:
    catch = _at_the_start(observed.catch(), observed)
    rate = formulas.target_harvest_rate(catch, observed.index()[: len(catch)], chosen)
    return np.nan_to_num(rate)


@register_rule
class Chr(LengthRule):
    """I x HR x b x m, every year."""

    label: ClassVar[str] = "chr rule"
    default_limits: ClassVar[TacLimits] = _stability_clause(interval=1)

    name: str = "chr"
    multiplier: float = _multiplier(formulas.CHR_MULTIPLIER, "ICES uses 0.5.")
    harvest_rate: float | None = _harvest_rate("in the past years when mean length reached L(F=M)")

    def advise(self, observed: Observed) -> Advice:
        rate: Any = self.harvest_rate
        if rate is None:
            f = self.fishing_proxy(observed, _at_the_start(observed.mean_length(), observed))
            # A simulation cannot stop to ask: where no year qualifies, the best one stands in.
            rate = _past_rate(observed, f >= np.minimum(1.0, f.max(axis=0)))
        b = self.safeguard(observed)
        tac = formulas.harvest_rate_advice(observed.index(1)[0], rate, b, self.multiplier)
        return self.advice(observed, tac, b)


@register_rule
class ChrShortLived(IndexRule):
    """I x HR x b, every year and without a stability clause."""

    label: ClassVar[str] = "chr rule, short-lived"
    stackable: ClassVar[frozenset[str]] = frozenset({"multiplier", "harvest_rate"})

    name: str = "chr-short-lived"
    multiplier: float = _multiplier(1.0, "At 1 the target applies as it is.")
    harvest_rate: float | None = _harvest_rate("before the rule began")

    def advise(self, observed: Observed) -> Advice:
        rate = _past_rate(observed, True) if self.harvest_rate is None else self.harvest_rate
        b = self.safeguard(observed)
        tac = formulas.harvest_rate_advice(observed.index(1)[0], rate, b, self.multiplier)
        return self.advice(observed, tac, b)


@register_rule
class OneOverTwo(IndexRule):
    """A x the capped ratio of the last index to the two before x b, every year."""

    label: ClassVar[str] = "1-over-2 rule"

    name: str = "one-over-two"
    multiplier: float = _multiplier(1.0, "ICES uses none, which is 1.")
    cap: float = parameter(
        formulas.CAP,
        "Cap on the trend",
        "The trend may raise or cut the advice by at most this much. The safeguard can cut more.",
        unit="share",
        ge=0,
        le=1,
        step=0.05,
    )
    buffer: float = parameter(
        0.0,
        "Precautionary buffer",
        "A cut in the first advice, for a depleted stock. ICES tested 20%.",
        unit="share",
        ge=0,
        le=1,
        step=0.05,
    )

    def advise(self, observed: Observed) -> Advice:
        previous = _reference_catch(observed)
        if not observed.year:
            recent = observed.catch(2).mean(axis=0)
            previous = np.where(recent > 0, recent, previous)
        r = formulas.index_ratio(observed.index(3), recent=1, earlier=2)
        b = self.safeguard(observed)
        capped = formulas.capped_ratio(r, self.cap, self.cap)
        m = self.multiplier * (1 - self.buffer * _is_first_advice(observed))
        tac = formulas.trend_advice(previous, capped, 1, b, m)
        return self.advice(observed, tac, b)
