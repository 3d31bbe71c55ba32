"""A fit of WHAM, the Woods Hole assessment model. From version 2 it has stocks and regions."""

import numpy as np
from rdata.parser import RObject

from engine.basics.arrays import Floats
from engine.basics.errors import InputError
from engine.readers.assessment import Assessment, check_size
from engine.readers.cells import label_number
from engine.readers.merging import check_merged_size, mean_by, merge_note, merged
from engine.readers.r_objects import array, fields, names_of, strings


def kind_of(node: RObject) -> str:
    fit = fields(node)
    return "WHAM" if "years" in fit and {"NAA", "FAA"} <= fields(fit.get("rep")).keys() else ""


def stock_names(node: RObject) -> list[str]:
    """One for each stock of the fit. A lone stock has none."""
    numbers = array(fields(fields(node)["rep"])["NAA"])
    if numbers.ndim < 4 or len(numbers) == 1:
        return [""]
    given = strings(fields(fields(node).get("input")).get("stock_names"))
    return given if len(given) == len(numbers) else [f"stock {i + 1}" for i in range(len(numbers))]


def read(node: RObject, stock: Assessment, which: int = 0) -> None:
    fit = fields(node)
    report = fields(fit["rep"])
    data = fields((fields(fit.get("input")) or fields(fit.get("env"))).get("data"))
    if not data:
        raise InputError(f"{stock.source} lacks its input. Save the whole WHAM fit.")
    years = [int(year) for year in array(fit["years"])]  # a forecast's years come after these
    numbers, f, m = (array(report[name]) for name in ("NAA", "FAA", "MAA"))
    maturity, ssb, timing = array(data["mature"]), array(report["SSB"]), array(data["fracyr_SSB"])
    if numbers.ndim == 2:
        numbers, m, maturity = numbers[None, None], m[None, None], maturity[None]
        f, ssb, timing = f.transpose(1, 0, 2), ssb[:, None], timing[:, None]
    stocks, regions, _, age_count = numbers.shape
    check_size(stock.source, len(years), age_count)
    check_merged_size(stock.source, regions, len(f), len(years), age_count)
    _refuse_changes_within_the_year(data, which, regions, stock.source)
    past = slice(len(years))
    f = f[:, past]

    def weights(reported: str, pointer: str) -> Floats:
        if reported in report:
            return array(report[reported])[:, past]
        check_merged_size(stock.source, array(data[pointer]).size, len(years), age_count)
        return array(data["waa"])[array(data[pointer]).astype(int) - 1, past]

    homes = array(data["fleet_regions"]) - 1 if regions > 1 else np.zeros(len(f))
    in_region = np.array([f * (homes == region)[:, None, None] for region in range(regions)])
    catch_weight = weights("waa_catch", "waa_pointer_fleets")
    spawning = np.ones((regions, 1, 1))
    if regions > 1:
        spawning[np.arange(regions) != array(data["spawn_regions"])[which] - 1] = 0
    parts = {
        "numbers": numbers[which, :, past],
        "f": in_region.sum(axis=1),
        "m": m[which, :, past],
        "stock_weight": weights("waa_ssb", "waa_pointer_ssb")[which, None],
        "catch_weight": np.array([mean_by(catch_weight, fleets) for fleets in in_region]),
        "maturity": maturity[which, past] * spawning,
        "f_before_spawning": timing[None, past, which, None],
        "m_before_spawning": timing[None, past, which, None],
    }
    first_age = label_number("".join(strings(fit.get("ages.lab"))[:1]))
    ages = [i + (1 if first_age is None else first_age) for i in range(age_count)]
    stock.add_tables(years, ages, merged({role: part[:, None] for role, part in parts.items()}))
    stock.merged = merge_note(regions=regions, fleets=len(f))
    alone = stocks == regions == 1
    stock.add_summary(
        years,
        ssb=ssb[:, which],
        fbar=_by_year(report["Fbar"])[:, -1] if alone and "Fbar" in report else None,
        catch=_by_year(report["pred_catch"]).sum(axis=1) if stocks == 1 else None,
        log_ssb_sd=_log_ssb_sd(fields(fit.get("sdrep"))) if stocks == 1 else None,
    )
    if "Fbar_ages" in data:
        positions = array(data["Fbar_ages"]).astype(int) - 1
        stock.stated["fbar_ages"] = (ages[positions.min()], ages[positions.max()])


def _refuse_changes_within_the_year(
    data: dict[str, RObject], which: int, regions: int, source: str
) -> None:
    """The fit's F holds only in a fleet's seasons, and its regions' numbers only on 1 January."""
    if "fleet_seasons" in data and not array(data["fleet_seasons"]).all():
        unread = "fleets that fish in some seasons only"
    elif regions > 1 and (array(data["can_move"])[which] * (1 - np.eye(regions))).any():
        unread = "fish that move between regions"
    else:
        return
    raise InputError(f"{source} has {unread}, which are not read. Give tables by year and age.")


def _by_year(node: RObject) -> Floats:
    values = array(node)
    return values.reshape(len(values), -1)


def _log_ssb_sd(errors: dict[str, RObject]) -> Floats | None:
    if not {"value", "sd"} <= errors.keys():
        return None
    return np.asarray(array(errors["sd"])[np.array(names_of(errors["value"])) == "log_SSB"])
