"""Write a fit and its advice into the calculation table."""

from dataclasses import asdict
from typing import Any

from engine.advice.sheet import Sheet
from engine.advice.spict.assessment import Assessment, Estimate
from engine.advice.spict.checks import LABELS, Check
from engine.advice.spict.data import STEP
from engine.advice.spict.refits import STATUS
from engine.advice.spict.rule import Advice, after_advice, apply_rule
from engine.advice.spict.settings import SpictSettings, prior_pairs

CHECKS_SECTION = "Acceptance checks"
VERDICTS = {True: "Pass", False: "Fail", None: "Not run"}

_REFERENCE_POINTS = (("bmsy", "Bmsy", "t"), ("fmsy", "Fmsy", "per year"), ("msy", "MSY", "t"))
_STATES = (
    ("b", "Biomass", "t"),
    ("f", "Fishing mortality", "per year"),
    ("b_bmsy", "B/Bmsy", ""),
    ("f_fmsy", "F/Fmsy", ""),
)
_PARAMETERS = (
    ("k", "Carrying capacity, K", "t"),
    ("m", "Peak production, m", "t"),
    ("r", "Intrinsic growth rate, r", "per year"),
    ("n", "Shape of the production curve, n", ""),
    ("q", "Catchability, q", ""),
    ("sdb", "Noise in biomass, sdb", ""),
    ("sdf", "Changes in F, sdf", ""),
    ("sdi", "Index error, sdi", ""),
    ("sdc", "Catch error, sdc", ""),
    ("alpha", "sdi / sdb, alpha", ""),
    ("beta", "sdc / sdf, beta", ""),
)


def add_status(sheet: Sheet, full: Assessment) -> None:
    kind = "stochastic" if full.stochastic else "deterministic"
    for at, (name, label, unit) in enumerate(_REFERENCE_POINTS):
        _add(sheet, f"Reference points ({kind})", name, label, full.reference_points()[at], unit)
    time = sheet.values["last_time"] = full.data.start + full.data.last_point * STEP
    when = f"at the end of {int(time)}" if time % 1 > 0.9 else f"at {time:g}"
    for name, label, unit in _STATES:
        last = full.path(name)[full.data.last_point]
        _add(sheet, f"Stock {when}", name, label, last, unit, headline=name in STATUS)


def add_advice(sheet: Sheet, level: Assessment, year: int, settings: SpictSettings) -> None:
    advice = apply_rule(level, year, settings)
    section = f"Advice for {year}"
    sheet.values["advice_year"] = year
    sheet.values["advice_years"] = list(range(year, year + settings.interval))
    basis = "Assumed catch" if settings.intermediate_catch else "F stays level"
    for between in range(sheet.values["last_catch_year"] + 1, year):
        label = f"Forecast catch in {between}"
        if between in level.data.closed:
            sheet.add(section, f"catch_{between}", label, 0.0, "t", "The fishery is closed")
        else:
            _add(sheet, section, f"catch_{between}", label, level.catch(between), "t", basis)
    _add_steps(sheet, section, advice, year, settings)
    if settings.interval == 2:
        second = apply_rule(after_advice(level, year, advice), year + 1, settings)
        _add_second_year(sheet, second, year + 1)

    section = f"Other catch options for {year}"
    for name, label, change in (
        ("advice_median", "Median catch under the rule", {"fractile": 0.5}),
        ("advice_35th", "35th percentile of catch", {}),
        ("advice_15th", "15th percentile of catch", {"fractile": 0.15}),
        ("advice_cautious", "35th percentile of catch, biomass and F", {"cautious": True}),
    ):
        variant = settings.model_copy(update={"fractile": 0.35, "cautious": False} | change)
        sheet.add(section, name, label, apply_rule(level, year, variant).tonnes, "t")
    at_fmsy = level.forecast(year, 1 / float(advice.f_fmsy.value))
    _add(sheet, section, "catch_at_fmsy", "F = Fmsy", at_fmsy.catch(year), "t")
    _add(sheet, section, "catch_at_status_quo", "F stays level", level.catch(year), "t")


def _add_steps(
    sheet: Sheet, section: str, advice: Advice, year: int, settings: SpictSettings
) -> None:
    percentile = f"percentile {100 * settings.fractile:g}"
    _add(sheet, section, "start_b_bmsy", f"B/Bmsy at the start of {year}", advice.b_bmsy)
    if settings.cautious:
        label = f"B/Bmsy at {percentile}"
        sheet.add(section, "cautious_b_bmsy", label, advice.biomass_used)
    if advice.biomass_used < settings.blim_share:
        why = f"Below Blim ({settings.blim_share:.3g} Bmsy), so the advice is zero"
    else:
        side = "Below" if advice.ramp < 1 else "At or above"
        why = f"{side} Btrigger ({settings.btrigger_share:.3g} Bmsy)"
    sheet.add(section, "ramp", "Share of Fmsy allowed", advice.ramp, "share", why)
    _add(sheet, section, "start_f_fmsy", "F/Fmsy before the advice", advice.f_fmsy)
    how = "Fmsy × share allowed"
    if settings.cautious:
        how += f" × median ÷ percentile {100 - 100 * settings.fractile:g} of F/Fmsy"
    sheet.add(section, "target_f", "Target F", advice.target_f, "per year", how)
    sheet.add(section, "f_multiplier", "Target F ÷ present F", advice.multiplier)
    if advice.catch and advice.end_b_bmsy:
        _add(sheet, section, "catch_at_target", "Catch at the target F", advice.catch, "t")
        label = f"B/Bmsy at the end of {year}, at the target F"
        _add(sheet, section, "end_b_bmsy", label, advice.end_b_bmsy)
    how = f"{percentile.capitalize()} of the catch at the target F" if advice.catch else why
    sheet.add(section, "advice", f"Catch advice for {year}", advice.tonnes, "t", how)


def _add_second_year(sheet: Sheet, advice: Advice, year: int) -> None:
    section, note = f"Advice for {year}", f"If the advice for {year - 1} is caught"
    label = f"B/Bmsy at the start of {year}"
    _add(sheet, section, "second_start_b_bmsy", label, advice.b_bmsy, note=note)
    sheet.add(section, "second_ramp", "Share of Fmsy allowed", advice.ramp, "share")
    if advice.catch:
        _add(sheet, section, "second_catch_at_target", "Catch at the target F", advice.catch, "t")
    sheet.add(section, "second_advice", f"Catch advice for {year}", advice.tonnes, "t")


def add_parameters(sheet: Sheet, full: Assessment, settings: SpictSettings) -> None:
    section, names = "Model", full.data.index_names
    for name, label, unit in _PARAMETERS:
        estimates = full.parameter(name)
        several = len(estimates.log) > 1
        for at in range(len(estimates.log)):
            key, text = (f"{name}{at + 1}", f"{label} ({names[at]})") if several else (name, label)
            note = _prior_note(settings, name, at)
            _add(sheet, section, key, text, estimates[at], unit, note, headline=False)
    note = _prior_note(settings, "bkfrac", 0)
    _add(sheet, section, "bkfrac", "First biomass / K", full.path("b_k")[0], "", note, False)
    if full.stochastic:
        points = full.reference_points(stochastic=False)
        for at, (name, label, unit) in enumerate(_REFERENCE_POINTS):
            _add(
                sheet, section, f"{name}_deterministic", f"Deterministic {label}", points[at], unit
            )
    note = "Minus the log marginal likelihood, with the priors"
    sheet.add(section, "objective", "Objective", full.mode.objective, note=note)


def add_checks(sheet: Sheet, checks: dict[str, Check]) -> None:
    verdicts = [check.passed for check in checks.values()]
    sheet.values["accepted"] = False if False in verdicts else None if None in verdicts else True
    listed: dict[str, Any] = sheet.values.setdefault("checks", {})
    for number, (name, label) in enumerate(LABELS.items(), 1):
        check = asdict(checks[name])
        listed[name] = {"label": label} | check.pop("figures") | check
        row = {"section": CHECKS_SECTION, "label": f"{number}. {label}", "unit": ""}
        row |= {"value": VERDICTS[check["passed"]], "note": check["evidence"]}
        sheet.rows.append({**row, "low": None, "high": None})


def _prior_note(settings: SpictSettings, name: str, at: int) -> str:
    if getattr(settings, f"fix_{name}", None):
        return "Fixed"
    pairs = prior_pairs(getattr(settings, f"prior_{name}")) or [()]
    pair = pairs[at % len(pairs)]
    return f"Prior median {pair[0]:g}, log SD {pair[1]:g}" if pair else ""


def _add(
    sheet: Sheet,
    section: str,
    name: str,
    label: str,
    estimate: Estimate,
    unit: str = "",
    note: str = "",
    headline: bool = True,
) -> None:
    """A row with its 95% interval.

    What is not a headline stands only under `estimates`, because `r`, `f`, `b` and `m` name other
    things in the empirical rules.
    """
    value = sheet.add(section, name, label, estimate.value, unit, note)
    low, high = map(float, estimate.interval())
    if estimate.sd > 0:
        sheet.rows[-1] |= {"low": low, "high": high}
    if not headline:
        del sheet.values[name]
    figures = {"value": value, "low": low, "high": high, "log_sd": float(estimate.sd)}
    sheet.values.setdefault("estimates", {})[name] = figures
