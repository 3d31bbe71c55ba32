"""The seven criteria for accepting a SPiCT assessment (ICES, 2025, section 5.1)."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.advice.spict.assessment import Assessment
from engine.advice.spict.fitting import FLAT, Fit
from engine.advice.spict.refits import AGREEMENT, STATUS, Peel, Trial
from engine.advice.spict.residuals import Residuals

LABELS = {
    "convergence": "The fit converged",
    "finite_variances": "Every variance is finite",
    "residuals": "The residuals look like noise",
    "retrospective": "Past fits agree with this one",
    "production_curve": "The production curve is realistic",
    "uncertainty": "The uncertainty is not too large",
    "starting_values": "Starting values do not matter",
}
STATUS_LABELS = {"b_bmsy": "B/Bmsy", "f_fmsy": "F/Fmsy"}
# Hurtado-Ferro et al. (2015), for long-lived and for short-lived stocks.
RHO_LIMITS = {False: (-0.15, 0.20), True: (-0.22, 0.30)}
# ICES takes five peels. A mean over one or two of them shows no pattern.
FEWEST_PEELS = 3
_RESIDUAL_TESTS = ("bias", "autocorrelation", "normality")


@dataclass(frozen=True)
class Check:
    """`passed` is None for a check that was not run. `figures` are the evidence as numbers."""

    passed: bool | None
    evidence: str
    figures: dict[str, Any] = field(default_factory=dict)


def convergence(found: Fit | None) -> Check:
    if found is None:
        return Check(False, "The model could not be evaluated at its starting values.")
    steepest = found.steepest if np.isfinite(found.steepest) else None
    evidence = f"The objective's steepest slope is {found.steepest:.2g}; it must be under {FLAT:g}."
    return Check(found.converged, evidence, {"steepest_slope": steepest})


def finite_variances(finite: bool) -> Check:
    if finite:
        return Check(True, "Every parameter and state has a finite standard deviation.")
    return Check(False, "The objective is flat or falling in some direction at the estimates.")


def residual_tests(series: list[Residuals]) -> Check:
    lines, figures, verdicts = [], [], []
    for residuals in series:
        p_values = residuals.p_values()
        figures.append({"series": residuals.name} | (p_values or {}))
        if p_values is None:
            lines.append(f"{residuals.name}: too few residuals to test.")
        else:
            verdicts += [p_values[test] > 0.05 for test in _RESIDUAL_TESTS]
            tests = [
                f"{test} {p_values[test]:.2g}{'' if p_values[test] > 0.05 else ' (fails)'}"
                for test in _RESIDUAL_TESTS
            ]
            lines.append(f"{residuals.name}: {', '.join(tests)}.")
        if missing := int(np.isnan(residuals.value).sum()):
            lines.append(f"{missing} of its residuals could not be computed.")
    evidence = " ".join(["Each p-value must be above 0.05.", *lines])
    return Check(bool(verdicts) and all(verdicts), evidence, {"p_values": figures})


def retrospective(tried: list[Peel | None], short_lived: bool) -> Check:
    peels = [peel for peel in tried if peel]
    failed = len(tried) - len(peels)
    figures: dict[str, Any] = {"peels": len(tried), "failed_peels": failed}
    count = f"{len(peels)} of {len(tried)} peels converged"
    if not peels:
        return Check(False, f"{count}, so there is no Mohn's rho.", figures)
    rho = np.mean([peel.bias for peel in peels], axis=0)
    inside = np.array([peel.inside.all() for peel in peels])
    low, high = RHO_LIMITS[short_lived]
    evidence = (
        f"Mohn's rho is {rho[0]:.3f} for B/Bmsy and {rho[1]:.3f} for F/Fmsy; each must lie between "
        f"{low:.2f} and {high:.2f}. {count}{f' ({failed} left out)' if failed else ''}, and "
        f"{inside.sum()} ended within the full fit's intervals."
    )
    figures["mohns_rho"] = dict(zip(STATUS, rho.tolist(), strict=True))
    figures["objectives"] = [peel and peel.objective for peel in tried]
    needed = max(FEWEST_PEELS, len(tried) // 2 + 1)
    if len(peels) < needed:
        evidence += f" It takes {needed} converged peels to pass."
    passed = ((low <= rho) & (rho <= high)).all() and inside.mean() > 0.5 and len(peels) >= needed
    return Check(bool(passed), evidence, figures)


def production_curve(full: Assessment) -> Check:
    peak = float(full.parameter("bmsy_k").value[0])
    evidence = f"Bmsy is {peak:.2f} of the carrying capacity; it must lie between 0.1 and 0.9."
    return Check(0.1 <= peak <= 0.9, evidence, {"bmsy_k": peak})


def uncertainty(full: Assessment, short_lived: bool) -> Check:
    """Judged as spict does, by the powers of ten between an interval's ends."""
    lines, orders, ratios = [], {}, {}
    for name, label in STATUS_LABELS.items():
        low, high = full.path(name)[full.data.last_point].interval()
        orders[name] = int(np.floor(np.log10(high)) - np.floor(np.log10(low)))
        ratios[name] = float(high / low)
        lines.append(
            f"{label} runs from {low:.3g} to {high:.3g} "
            f"({ratios[name]:.3g}-fold; {orders[name]} crossed)."
        )
    passed = max(orders.values()) <= 1
    if short_lived:
        lines.append("The limit does not apply to a short-lived stock.")
    elif passed and max(ratios.values()) > 10:
        lines.append("A strict tenfold limit would not be met.")
    largest = max(full.parameter(name).value.max() for name in ("sdb", "sdf", "sdc", "sdi"))
    lines.append(
        f"The largest noise or error SD is {largest:.2g}: judge whether that is plausible."
    )
    evidence = " ".join(["A 95% interval may cross one power of ten (0.1, 1, 10).", *lines])
    return Check(passed or short_lived, evidence, {"orders_of_magnitude": orders, "ratios": ratios})


def starting_values(objective: float, tried: list[Trial | None]) -> Check:
    trials = [trial for trial in tried if trial]
    others = [trial for trial in trials if not trial.agrees]
    agreeing = len(trials) - len(others)
    evidence = (
        f"Of {len(tried)} trials, {agreeing} reached the same estimates (within {AGREEMENT:.0%}), "
        f"{len(others)} reached others and {len(tried) - len(trials)} did not converge."
    )
    if others:
        best = min(trial.objective for trial in others)
        verdict = "a better" if best < objective - 1e-3 else "no better a"
        evidence += (
            f" The best other has an objective of {best:.3f} against {objective:.3f}: "
            f"{verdict} fit."
        )
    figures = {
        "trials": len(tried),
        "agreeing": agreeing,
        "objectives": [trial and trial.objective for trial in tried],
    }
    return Check(not others and 2 * agreeing >= len(tried), evidence, figures)
