"""The components of the ICES category 3 rules (ICES 2025, sections 6 to 10).

The calculator and the closed-loop rules both call these. Years (oldest first, NaN where missing)
or length classes run along the first axis; any further axes broadcast.
"""

import numpy as np
from numpy.typing import ArrayLike

from engine.basics.arrays import Floats, ratio

TRIGGER_MULTIPLE = 1.4
M_OVER_K = 1.5
RB_MULTIPLIER = 0.5
CHR_MULTIPLIER = 0.5
# The stability clause, and the 1-over-2 rule's cap, as shares of the previous advice.
MAX_INCREASE, MAX_DECREASE, CAP = 0.2, 0.3, 0.8
# The von Bertalanffy k, per year, at which the guideline changes multiplier or method.
MEDIUM_K, FAST_K, SHORT_LIVED_K = 0.2, 0.32, 0.45


def mean_of_known(values: Floats) -> Floats:
    """The mean over years that have a value, and NaN where none has."""
    known = ~np.isnan(values)
    return ratio(np.where(known, values, 0.0).sum(axis=0), known.sum(axis=0), otherwise=np.nan)


def index_means(index: Floats, recent: int, earlier: int) -> tuple[Floats, Floats]:
    """Index A, the mean of the last `recent` years, and index B, of the `earlier` ones before."""
    return mean_of_known(index[-recent:]), mean_of_known(index[-recent - earlier : -recent])


def index_ratio(index: Floats, recent: int = 2, earlier: int = 3) -> Floats:
    """r = index A / index B."""
    return ratio(*index_means(index, recent, earlier))


def lowest_index(index: Floats) -> Floats:
    """Iloss. Zeros are passed over, because a trigger of zero would never protect the stock."""
    lowest = np.where(index > 0, index, np.inf).min(axis=0)
    return np.where(np.isfinite(lowest), lowest, 0.0)


def statistical_trigger(index: Floats) -> Floats:
    """Istat = geometric mean x exp(-1.645 x the sample SD of the log), over positive values."""
    logs = np.log(np.where(index > 0, index, np.nan))
    centre, count = mean_of_known(logs), (index > 0).sum(axis=0)
    variance = ratio(mean_of_known((logs - centre) ** 2) * count, count - 1)
    return np.asarray(np.nan_to_num(np.exp(centre - 1.645 * np.sqrt(variance))))


def safeguard(latest: ArrayLike, itrigger: ArrayLike) -> Floats:
    """b = min(1, I / Itrigger)."""
    return np.minimum(1.0, ratio(latest, itrigger, otherwise=1.0))


def first_capture_length(lengths: Floats, numbers: Floats) -> Floats:
    """Lc: the smallest of the rising `lengths` with at least half the count of the mode."""
    return np.asarray(lengths[(numbers >= numbers.max(axis=0) / 2).argmax(axis=0)])


def mean_length(lengths: Floats, numbers: Floats, lc: ArrayLike, include_lc: bool = True) -> Floats:
    """The mean length of the fish from Lc upwards, and NaN where there are none."""
    classes = lengths.reshape(-1, *[1] * (numbers.ndim - 1))
    counted = numbers * (np.greater_equal if include_lc else np.greater)(classes, lc)
    return ratio((counted * classes).sum(axis=0), counted.sum(axis=0), otherwise=np.nan)


def reference_length(
    lc: ArrayLike, linf: ArrayLike, m_over_k: float = M_OVER_K, f_over_m: float = 1.0
) -> Floats:
    """Beverton and Holt's mean length in the catch. By default L(F=M) = 0.75 Lc + 0.25 Linf."""
    z_over_k = m_over_k * (1 + f_over_m)
    return np.asarray(np.add(np.multiply(z_over_k, lc), linf) / (z_over_k + 1))


def target_harvest_rate(catch: Floats, index: Floats, chosen: ArrayLike) -> Floats:
    """The mean of catch / index over the chosen years, and NaN where none is chosen."""
    return mean_of_known(np.where(chosen, ratio(catch, index, otherwise=np.nan), np.nan))


def rfb_multiplier(k: float | None) -> float:
    """m for the rfb rule. An unknown k takes the more precautionary value."""
    return 0.95 if k is not None and k < MEDIUM_K else 0.90


def growth_warning(method: str, k: float | None) -> str:
    """Why this method does not suit this growth rate, or nothing."""
    low, high = {
        "rfb": (0, FAST_K),
        "rb": (0, SHORT_LIVED_K),
        "chr": (FAST_K, SHORT_LIVED_K),
    }.get(method, (SHORT_LIVED_K, float("inf")))
    if k is None or low <= k < high:
        return ""
    tested = " and ".join(
        [f"at least {low}"] * (low > 0) + [f"under {high}"] * (high <= SHORT_LIVED_K)
    )
    suited = "rfb" if k < FAST_K else "chr" if k < SHORT_LIVED_K else "a short-lived method"
    return (
        f"k = {k:g} is outside the range of {method}, which was tested for k {tested} per year. "
        f"Use {suited}, unless simulations of this stock support {method}."
    )


def usual_interval(method: str) -> int:
    """The years for which the guideline sets the advice (section 6.5)."""
    return 2 if method in ("rfb", "rb") else 1


def interval_warning(method: str, interval: int | None) -> str:
    usual = usual_interval(method)
    if interval in (None, usual):
        return ""
    return f"{method} was tested with advice every {'year' if usual == 1 else 'two years'}."


def m_over_k_of(m_over_k: float | None, k_over_m: float | None) -> float:
    """M/k, whichever way up it was given."""
    return 1 / k_over_m if k_over_m else m_over_k or M_OVER_K


def trend_advice(
    previous: ArrayLike, r: ArrayLike, f: ArrayLike, b: ArrayLike, m: ArrayLike
) -> Floats:
    """A x r x f x b x m: the rfb rule, and with f = 1 the rb rule (equations 5 and 7)."""
    return np.asarray(np.asarray(previous) * r * f * b * m)


def harvest_rate_advice(index: ArrayLike, rate: ArrayLike, b: ArrayLike, m: ArrayLike) -> Floats:
    """I x HR x b x m: the chr rule, and with m = 1 its short-lived form (equations 6 and 8)."""
    return np.asarray(np.asarray(index) * rate * b * m)


def capped_ratio(r: ArrayLike, increase: ArrayLike = CAP, decrease: ArrayLike = CAP) -> Floats:
    """The 1-over-2 rule's cap. It binds the trend alone, so b can cut further (equation 9)."""
    return np.asarray(np.clip(r, np.subtract(1, decrease), np.add(1, increase)))


def stability_clause(
    advice: Floats,
    previous: ArrayLike,
    b: ArrayLike,
    increase: float = MAX_INCREASE,
    decrease: float = MAX_DECREASE,
) -> Floats:
    """Keep the advice near the previous one, except where the safeguard is cutting it."""
    held = np.clip(advice, np.multiply(previous, 1 - decrease), np.multiply(previous, 1 + increase))
    return np.where(np.less(b, 1), advice, held)
