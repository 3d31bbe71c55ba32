"""A fit of SAM, the state-space assessment model, as its R package `stockassessment` saves it."""

import numpy as np
from rdata.parser import RObject
from scipy.special import expit

from engine.basics.arrays import Floats
from engine.readers.assessment import Assessment, Uncertainty, check_size
from engine.readers.cells import label_number
from engine.readers.merging import check_merged_size, mean_by, merge_note
from engine.readers.r_objects import array, dimnames, fields, names_of

Fields = dict[str, RObject]
_INPUTS = {
    "stock_weight": "stockMeanWeight",
    "catch_weight": "catchMeanWeight",
    "maturity": "propMat",
    "m": "natMor",
    "f_before_spawning": "propF",
    "m_before_spawning": "propM",
    "landed_share": "landFrac",
    "landings_weight": "landMeanWeight",
}
# The switch that makes the model smooth an input, and the estimate that then replaces it.
_ESTIMATES = {
    "stock_weight": ("stockWeightModel", "logSW", np.exp),
    "catch_weight": ("catchWeightModel", "logCW", np.exp),
    "maturity": ("matureModel", "logitMO", expit),
    "m": ("mortalityModel", "logNM", np.exp),
}
_CATCH_FLEET, _SUMMED_FLEETS = 0, 7


def kind_of(node: RObject) -> str:
    parts = fields(node)
    return "SAM" if {"conf", "data"} <= parts.keys() and "logN" in fields(parts.get("pl")) else ""


def read(node: RObject, stock: Assessment) -> None:
    fit = fields(node)
    data, conf, estimates, report = (fields(fit.get(k)) for k in ("data", "conf", "pl", "sdrep"))
    numbers = np.exp(array(estimates["logN"])).T
    check_size(stock.source, *numbers.shape)
    years = [int(year) for year in array(data["years"])]
    ages = [int(array(conf["minAge"])[0]) + i for i in range(numbers.shape[1])]
    keys = array(conf["keyLogFsta"])[array(data["fleetTypes"]) == _CATCH_FLEET].astype(int)
    check_merged_size(stock.source, *keys.shape, len(years))
    states = np.exp(array(estimates["logF"]))
    f = np.where(keys[..., None] < 0, 0, states[keys]).transpose(0, 2, 1)  # [fleet, year, age]
    arrays = {"numbers": numbers, "f": f.sum(axis=0)}
    for role, name in _INPUTS.items():
        switch, estimate, unlink = _ESTIMATES.get(role, ("", "", np.exp))
        if switch in conf and array(conf[switch])[0] > 0:
            arrays[role] = _of_all_fleets(unlink(array(estimates[estimate])), 0, f)
        elif name in data:
            first = label_number("".join([*dimnames(data[name]), []][0][:1])) or years[0]
            arrays[role] = _of_all_fleets(array(data[name]), first - years[0], f)
    stock.add_tables(years, ages, arrays)
    stock.merged = merge_note(fleets=len(f))
    stock.stated["fbar_ages"] = tuple(int(age) for age in array(conf["fbarRange"]))
    _add_results(report, years, _last_catch_year(data), stock)
    stock.uncertainty = _uncertainty(report, estimates, conf, years[-1], ages)
    if (outcome := fields(fit.get("opt")).get("convergence")) and array(outcome)[0] != 0:
        stock.remarks.append(f"{stock.source} says that the fit did not converge.")


def _of_all_fleets(values: Floats, start: int, f: Floats) -> Floats:
    """[year, age] or [year, age, fleet], whose first row is `start` years into the fit."""
    by_fleet = np.moveaxis(np.atleast_3d(values), 2, 0)[: len(f), max(-start, 0) :]
    padded = np.full((len(by_fleet), *f.shape[1:]), np.nan)
    rows = padded[:, max(start, 0) :][:, : by_fleet.shape[1]]
    rows[:] = by_fleet[:, : rows.shape[1]]
    return padded[0] if len(padded) == 1 else mean_by(padded, f)


def _last_catch_year(data: Fields) -> int:
    """The last year may have surveys alone, and its F is then no more than the year before's."""
    year, fleet = array(data["aux"])[:, :2].astype(int).T
    of_catch = np.isin(array(data["fleetTypes"])[fleet - 1], (_CATCH_FLEET, _SUMMED_FLEETS))
    return int(year[of_catch & ~np.isnan(array(data["logobs"]))].max())


def _add_results(report: Fields, years: list[int], last_catch: int, stock: Assessment) -> None:
    if "value" not in report:
        return
    names, logs = np.array(names_of(report["value"])), array(report["value"])
    stock.add_summary(
        years,
        ssb=np.exp(logs[names == "logssb"]),
        fbar=np.exp(logs[names == "logfbar"]),
        recruitment=np.exp(logs[names == "logR"]),
        catch=np.exp(logs[names == "logCatch"])[: last_catch - years[0] + 1],
        log_ssb_sd=array(report["sd"])[names == "logssb"],
    )


def _uncertainty(
    report: Fields, estimates: Fields, conf: Fields, year: int, ages: list[int]
) -> Uncertainty:
    spreads = np.exp(array(estimates["logSdLogN"]))[array(conf["keyVarLogN"]).astype(int)]
    errors = {age: float(sd) for age, sd in zip(ages, spreads, strict=True) if sd < 10}
    # The last year's log numbers come first, and then its log F.
    covariance = array(report["covY"])[: len(ages), : len(ages)] if "covY" in report else None
    if (
        covariance is None
        or covariance.shape != (len(ages),) * 2
        or not (abs(covariance) < 100).all()
    ):
        return Uncertainty(process_error=errors)
    return Uncertainty(tuple(ages), covariance, year, errors)
