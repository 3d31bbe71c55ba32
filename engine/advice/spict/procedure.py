"""From catches and indices to advice: fit, forecast, check."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from engine.advice.cautions import without_effect
from engine.advice.sheet import Sheet
from engine.advice.spict import checks, details, refits, table
from engine.advice.spict.assessment import Assessment, NoAdviceError
from engine.advice.spict.checks import Check
from engine.advice.spict.data import Data, prepare
from engine.advice.spict.fitting import fit_with_restarts, other_starts
from engine.advice.spict.likelihood import Model
from engine.advice.spict.priors import priors_from, starting_values
from engine.advice.spict.quantities import has_reference_points, reference_points
from engine.advice.spict.residuals import one_step_residuals
from engine.advice.spict.rule import forecast_plan, ices_year
from engine.advice.spict.settings import SpictSettings
from engine.advice.spict.simulation import fitted_stock
from engine.advice.spict.weights import NO_CVS, Cvs
from engine.basics.arrays import Floats

_HEADLINES = ("advice", "objective", "msy", "bmsy", "fmsy", "b_bmsy", "f_fmsy")
_REMEDY = "Priors or fixed values often help, such as fix_n=2 or a prior_r."


@dataclass
class _Stages:
    """Reports often within a stage too, so that cancelling takes effect at once."""

    report: Callable[[int, int], None] | None
    total: int
    done: int = 0

    def beat(self) -> None:
        if self.report:
            self.report(self.done, self.total)

    def finish_one(self) -> None:
        self.done += 1
        self.beat()


def advise_spict(
    catch: pd.Series,
    indices: Mapping[str, pd.Series],
    settings: SpictSettings | None = None,
    progress: Callable[[int, int], None] | None = None,
    cvs: Cvs = NO_CVS,
) -> Sheet:
    """Fit SPiCT and apply the ICES rule. Series are indexed by year; `progress` may raise.

    A fit that cannot support advice gives a sheet with a `problem`, its checks and no estimates.
    """
    settings = settings or SpictSettings()
    data, warnings = prepare(catch, indices, settings, cvs)
    warnings += without_effect(settings.idle())
    stages = _Stages(progress, 2 + (settings.checks == "all") * (settings.peels + settings.trials))
    verdicts = dict.fromkeys(checks.LABELS, Check(None, "It needs a usable fit."))
    sheet = Sheet("spict", dict.fromkeys(_HEADLINES), warnings=list(warnings))
    try:
        _assess(sheet, data, settings, verdicts, stages)
    except NoAdviceError as error:
        problem = f"{error} No advice is given."
        sheet = Sheet("spict", dict.fromkeys(_HEADLINES), warnings=warnings, problem=problem)
    sheet.values["converged"] = verdicts["convergence"].passed
    table.add_checks(sheet, verdicts)
    if sheet.problem:
        sheet.values["accepted"] = False
    else:
        _warn_of_checks(sheet, verdicts)
    return sheet


def _assess(
    sheet: Sheet, data: Data, settings: SpictSettings, verdicts: dict[str, Check], stages: _Stages
) -> None:
    year, with_assumed_catch = forecast_plan(data, settings)
    start, free = starting_values(settings, data)
    model = Model(data, priors_from(settings, data), data.last_point + 2)
    found, covariance, restarts = fit_with_restarts(model, start, free, stages.beat)
    verdicts["convergence"] = checks.convergence(found)
    if not (found and found.converged):
        raise NoAdviceError(f"The SPiCT fit did not converge. {_REMEDY}")
    verdicts["finite_variances"] = checks.finite_variances(covariance is not None)
    if covariance is None:
        raise NoAdviceError(f"The data do not determine all of SPiCT's parameters. {_REMEDY}")
    if restarts:
        sheet.warn(
            "The fit failed from the usual starting values and converged from others. Check with "
            "checks=all that no start gives a different answer."
        )
    full = Assessment(found.mode, free, covariance)
    verdicts["production_curve"] = checks.production_curve(full)
    _check_reference_points(sheet, full, settings)
    verdicts["uncertainty"] = checks.uncertainty(full, settings.short_lived)

    ratios = verdicts["uncertainty"].figures["ratios"]
    if verdicts["uncertainty"].passed and not settings.short_lived and max(ratios.values()) > 10:
        sheet.warn(
            "The uncertainty check passes as the R package measures it, but an interval spans "
            f"{max(ratios.values()):.3g}-fold. Read literally, criterion 6 allows tenfold."
        )
    if year < ices_year(data) and not (settings.advice_year or settings.year_basis):
        sheet.warn(
            f"This advice is for {year}, the first year after the data. ICES would advise for "
            f"{year + 1}, after an intermediate year: set advice_year={year + 1}, or "
            "year_basis=ices."
        )
    sheet.values["last_catch_year"] = int(data.catch.time[-1])
    table.add_status(sheet, full)
    level = full.forecast(year, data=with_assumed_catch)
    table.add_advice(sheet, level, year, settings)
    table.add_parameters(sheet, full, settings)
    sheet.details = details.fitted_series(full)
    sheet.details["stock"] = fitted_stock(level, year, settings)
    sheet.details["rule"] = settings.model_dump(
        include={"blim_share", "btrigger_share", "fractile"}
    )
    stages.finish_one()

    residuals = one_step_residuals(full.mode, stages.beat)
    verdicts["residuals"] = checks.residual_tests(residuals)
    sheet.details["residuals"] = details.residual_series(residuals)
    stages.finish_one()
    if settings.checks == "all":
        _refit(sheet, full, start, settings, verdicts, stages)
    else:
        skipped = Check(None, "It refits the model many times. Set checks=all to run it.")
        verdicts |= {"retrospective": skipped, "starting_values": skipped}


def _check_reference_points(sheet: Sheet, full: Assessment, settings: SpictSettings) -> None:
    """The stochastic corrections assume little noise, and are singular at an Fmsy of 2."""
    theta = full.mode.theta
    plain, used = reference_points(theta, False), reference_points(theta, full.stochastic)
    cause = (
        f"with noise in biomass of sdb = {full.parameter('sdb').value[0]:.2g} "
        f"and a deterministic Fmsy of {plain[1]:.2g}"
    )
    if not has_reference_points(theta, full.stochastic):
        raise NoAdviceError(
            f"The stochastic reference points are negative or undefined {cause}. "
            "Try a prior_sdb or a prior_r, or set reference_points=deterministic."
        )
    if abs(used / plain - 1).max() > 0.25:
        sheet.warn(
            "The stochastic reference points are more than 25% from the deterministic ones: "
            f"their approximation is doubtful {cause}."
        )
    if settings.reference_points == "stochastic" and not full.stochastic:
        sheet.warn("With n fixed at 1 or below, the deterministic reference points are used.")


def _refit(
    sheet: Sheet,
    full: Assessment,
    start: Floats,
    settings: SpictSettings,
    verdicts: dict[str, Check],
    stages: _Stages,
) -> None:
    peels, trials = [], []
    for years in range(1, settings.peels + 1):
        peels.append(refits.peel(full, start, years, stages.beat))
        stages.finish_one()
    for other_start in other_starts(start, full.free, settings.trials, settings.seed):
        trials.append(refits.trial(full, other_start, stages.beat))
        stages.finish_one()
    verdicts["retrospective"] = checks.retrospective(peels, settings.short_lived)
    verdicts["starting_values"] = checks.starting_values(full.mode.objective, trials)
    sheet.details["peels"] = details.peel_series(full, peels)


def _warn_of_checks(sheet: Sheet, verdicts: dict[str, Check]) -> None:
    failed = [name.replace("_", " ") for name, check in verdicts.items() if check.passed is False]
    if failed:
        sheet.warn(
            f"This fit fails {len(failed)} of the 7 acceptance checks ({', '.join(failed)}). "
            "ICES bases advice on SPiCT only when it meets them all."
        )
    if any(check.passed is None for check in verdicts.values()):
        sheet.warn(
            "The retrospective and starting-value checks were not run. "
            "Set checks=all before relying on this advice."
        )
