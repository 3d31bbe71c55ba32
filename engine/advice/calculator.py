"""One year's advice from an ICES category 3 rule, step by step."""

from functools import partial

import numpy as np

from engine.advice import catch_steps, cautions, index_steps, length_steps
from engine.advice.choice import Recommendation, recommend
from engine.advice.series import StockData
from engine.advice.settings import RuleSettings
from engine.advice.sheet import Sheet
from engine.advice.years import years_text
from engine.rules import category_three_formulas as formulas

CALCULATION, ADVICE, DISCARDS = "Advice calculation", "Advice", "Discards"
SHORT_LIVED = ("chr-short-lived", "one-over-two")


def calculate(method: str, data: StockData, settings: RuleSettings) -> Sheet:
    """Apply one of the rules in METHOD_KEYS."""
    sheet = Sheet(method, {"method": method})
    if warning := formulas.growth_warning(method, settings.k):
        sheet.warn(warning)
    if settings.advice_year is not None:
        data = _known_for(sheet, data, settings, settings.advice_year)
    index = data.index
    data.use_index(index_steps.years_read(method, int(index.index[-1]), settings))
    sheet.details["index"] = {
        "years": index.index.tolist(),
        "values": [None if np.isnan(value) else value for value in index],
    }
    advice_year = settings.advice_year or _usual_advice_year(method, data, settings)

    rate = catch_steps.discard_rate(data, settings)
    previous = dead = catch_steps.reference_catch(sheet, data, settings, advice_year)
    if previous is not None and rate is not None and settings.discard_survival:
        dead = catch_steps.dead_part(sheet, data, settings, previous, rate)

    if method.startswith("chr"):
        advice = _harvest_rate_rule(sheet, data, settings, dead)
    else:
        assert dead is not None
        rule = _one_over_two if method == "one-over-two" else _trend_rule
        advice = rule(sheet, data, settings, dead)
    _conclude(sheet, settings, advice, previous, rate, advice_year)
    for check in (cautions.reference_catch, cautions.moving_references, cautions.idle_settings):
        for text in check(sheet, data, settings):
            sheet.warn(text)
    return sheet


def recommendation(data: StockData, settings: RuleSettings) -> Recommendation:
    """The method that the guideline chooses for these data."""
    return recommend(
        index_years=int(data.index.count()) if data.has_index else 0,
        # A catch column that needs naming is no obstacle to the choice.
        catch_years=len(data.glance("catch_column")),
        has_lengths=data.length_table is not None or settings.mean_length is not None,
        k=settings.k,
        has_rate=bool(settings.harvest_rate or settings.harvest_rate_years),
    )


def _known_for(sheet: Sheet, data: StockData, settings: RuleSettings, year: int) -> StockData:
    """The data that advice for this year can rest on."""
    # Short-lived stocks may use the survey of the advice year itself, and others the one before.
    usual = year - (1 if sheet.method in SHORT_LIVED else 2)
    last = int(data.index.index[-1])
    if last < usual:
        sheet.warn(
            f"The index ends in {last}, {year - last} years before the advice for {year}. The rule "
            f"was tested with data up to {usual}: update the index."
        )
    elif last > usual + 1 and not settings.index_years:
        sheet.warn(
            f"Advice for {year} rests on the data up to {usual}, so later years are left out. "
            "To choose others, set index_years."
        )
        return data.until(usual)
    elif last > usual + (sheet.method in SHORT_LIVED):
        sheet.warn(
            f"The advice for {year} uses the index up to {last}, where it usually ends in {usual}. "
            "To leave out the later years, set index_years."
        )
    return data


def _usual_advice_year(method: str, data: StockData, settings: RuleSettings) -> int:
    data_year = int(data.index.index[-1])
    if method not in SHORT_LIVED:
        return data_year + 2
    reads_advice = not settings.given & {"previous_advice", "reference_catch", "reference_years"}
    advice = data.advice() if reads_advice else None
    # Advice for short-lived stocks is often for the very year of the survey.
    in_year = advice is not None and advice.years[-1] < data_year
    return data_year if in_year else data_year + 1


def _trend_rule(sheet: Sheet, data: StockData, settings: RuleSettings, previous: float) -> float:
    index = data.index
    r = index_steps.trend(sheet, index, *index_steps.window_sizes(sheet.method, settings))
    if index.count() < 5:
        sheet.warn(f"The guideline asks for five years of index, and there are {index.count()}.")
    if sheet.method == "rfb":
        counts = data.length_counts(partial(length_steps.years_behind_f, settings))
        f = length_steps.fishing_proxy(sheet, counts, settings, int(index.index[-1]))
        generic, formula = formulas.rfb_multiplier(settings.k), "A × r × f × b × m"
    else:
        f, generic, formula = 1.0, formulas.RB_MULTIPLIER, "A × r × b × m"
    b = index_steps.safeguard(sheet, index, settings)
    m = _multiplier(sheet, settings, generic)
    _before_clause(sheet, settings, formulas.trend_advice(previous, r, f, b, m), formula)
    return _clause(sheet, settings, previous)


def _harvest_rate_rule(
    sheet: Sheet, data: StockData, settings: RuleSettings, previous: float | None
) -> float:
    short_lived = sheet.method in SHORT_LIVED
    level = index_steps.level(
        sheet, data.index, index_steps.window_sizes(sheet.method, settings)[0]
    )
    rate = catch_steps.harvest_rate(sheet, data, settings)
    b = index_steps.safeguard(sheet, data.index, settings, level)
    m = _multiplier(sheet, settings, 1.0 if short_lived else formulas.CHR_MULTIPLIER)
    advice = formulas.harvest_rate_advice(level, rate, b, m)
    _before_clause(sheet, settings, advice, "Index A × HR × b × m")
    if short_lived:
        sheet.values["clause_applied"] = False
        return float(advice)
    if settings.harvest_rate is not None and settings.multiplier is None:
        sheet.warn(
            "The harvest_rate that you gave is halved by the generic m = 0.5. If it is already "
            "tuned, set multiplier=1, or use chr-short-lived."
        )
    return _clause(sheet, settings, previous)


def _one_over_two(sheet: Sheet, data: StockData, settings: RuleSettings, previous: float) -> float:
    index = data.index
    r = index_steps.trend(sheet, index, *index_steps.window_sizes(sheet.method, settings))
    b = index_steps.safeguard(sheet, index, settings)
    m, formula = _multiplier(sheet, settings, 1.0), "A × r × b × m"
    if settings.buffer:
        sheet.add(CALCULATION, "buffer", "Precautionary buffer", settings.buffer, "share")
        m, formula = m * (1 - settings.buffer), f"{formula} × (1 − buffer)"
    _before_clause(sheet, settings, formulas.trend_advice(previous, r, 1, b, m), formula)
    up, down = _limits(settings, formulas.CAP, formulas.CAP)
    capped = float(formulas.capped_ratio(r, up, down)) if settings.stability_clause else r
    note = f"r is held at {capped:g}" if capped != r else ""
    label = f"Cap on r (+{up:.0%} / −{down:.0%}) applied"
    note = note if settings.stability_clause else "Switched off"
    sheet.add(CALCULATION, "clause_applied", label, capped != r, note=note)
    return float(formulas.trend_advice(previous, capped, 1, b, m))


def _multiplier(sheet: Sheet, settings: RuleSettings, generic: float) -> float:
    m, note = settings.multiplier or generic, "The guideline's value"
    if m != generic:
        note = f"As given; the guideline's is {generic:g}"
        sheet.warn(
            f"The multiplier is {m:g} where the guideline has {generic:g}. A change should be "
            "supported by simulations of this stock."
        )
    elif sheet.method == "rfb":
        note += " when k is unknown" if settings.k is None else f" for k = {settings.k:g}"
    return float(sheet.add("Precautionary multiplier", "m", "m: multiplier", m, note=note))


def _before_clause(sheet: Sheet, settings: RuleSettings, advice: object, formula: str) -> None:
    note = "Dead catch" if settings.discard_survival else ""
    sheet.add(CALCULATION, "advice_before_clause", formula, advice, "t", note)


def _limits(settings: RuleSettings, up: float, down: float) -> tuple[float, float]:
    return (
        up if settings.max_increase is None else settings.max_increase,
        down if settings.max_decrease is None else settings.max_decrease,
    )


def _clause(sheet: Sheet, settings: RuleSettings, previous: float | None) -> float:
    before, b = sheet.values["advice_before_clause"], sheet.values["b"]
    up, down = _limits(settings, formulas.MAX_INCREASE, formulas.MAX_DECREASE)
    advice, note = before, "Switched off"
    if settings.stability_clause and previous is None:
        note = "There is no previous advice"
        sheet.warn("No previous_advice is given, so the stability clause is not applied.")
    elif settings.stability_clause and previous is not None:
        advice = float(formulas.stability_clause(before, previous, b, up, down))
        note = "It does not apply while b is below 1" if b < 1 else ""
    label = f"Stability clause (+{up:.0%} / −{down:.0%}) applied"
    sheet.add(CALCULATION, "clause_applied", label, advice != before, note=note)
    return float(advice)


def _conclude(
    sheet: Sheet,
    settings: RuleSettings,
    dead: float,
    previous: float | None,
    rate: float | None,
    first_year: int,
) -> None:
    interval = settings.interval or formulas.usual_interval(sheet.method)
    if warning := formulas.interval_warning(sheet.method, interval):
        sheet.warn(warning)
    if settings.zero_catch:
        note = "By judgement, the stock is below Blim. This overrides the rule"
        sheet.add(CALCULATION, "zero_catch", "Zero catch advised", True, note=note)
        dead = 0.0
    years = sheet.values["advice_years"] = list(range(first_year, first_year + interval))
    advice = dead / (1 - (rate or 0.0) * settings.discard_survival)
    if rate is not None:
        note = years_text(settings.discard_rate_years)
        sheet.add(
            DISCARDS, "discard_rate", "Discard rate", rate, "share", note and f"Mean of {note}"
        )
    if settings.discard_survival:
        sheet.add(
            DISCARDS, "discard_survival", "Discard survival", settings.discard_survival, "share"
        )
        sheet.add(DISCARDS, "dead_advice", "Advised dead catch", dead, "t")
    note = "In each year" if interval > 1 else ""
    sheet.add(ADVICE, "advice", f"Catch advice for {years_text(years)}", advice, "t", note)
    if rate is None:
        sheet.values["landings"] = advice
    else:
        sheet.add(ADVICE, "landings", "Landings in that catch", advice * (1 - rate), "t")
        sheet.add(ADVICE, "discards", "Discards in that catch", advice * rate, "t")
    if previous:
        sheet.add(
            ADVICE, "change", "Change from the reference catch", advice / previous - 1, "change"
        )
