"""The invented assessment as each model would write it, with totals worked out here."""

import math

import numpy as np

from tests.support.invented_assessment import (
    AGES,
    TABLES,
    YEARS,
    ints,
    r_pairs,
    r_text,
    r_vector,
    rds,
)

N, F, M = TABLES["natage"], TABLES["fatage"], TABLES["natmort"]
CAUGHT = N * F / (F + M) * (1 - np.exp(-F - M))
CATCH, FBAR = (CAUGHT * TABLES["wcatch"]).sum(axis=1), F[:, 1:3].mean(axis=1)
COVARIANCE = np.diag([0.16, 0.09, 0.04, 0.01, 0.5, 0.5, 0.5, 0.5]) + 0.002
NIL = ints(254)


def ssb(f_share, m_share):
    spawners = N * np.exp(-f_share * F - m_share * M)
    return (spawners * TABLES["maturity"] * TABLES["wstock"]).sum(axis=1)


def r_array(values, **attributes):
    values = np.asarray(values, float)
    shape = {"dim": r_vector(list(values.shape))} if values.ndim > 1 else {}
    return r_vector(values.ravel(order="F"), **shape, **attributes)


def r_list(**items):
    parts = [item if isinstance(item, bytes) else r_array(item) for item in items.values()]
    return r_vector(parts, names=r_vector(list(items)))


def r_function(inner=None):
    """Compiled, with a repeated call among its constants, and perhaps another function."""
    call = ints(244, 0, 6) + NIL + ints(0, 1) + r_text("quit") + ints(0) + NIL
    constants = [call, ints(243, 0), *([ints(3) + inner] if inner else [])]
    code = ints(21, 1) + r_vector([12, 1]) + ints(len(constants)) + b"".join(constants)
    return ints(0x403, 253) + NIL + code


def r_model():
    """A fitted model's environment: a pointer to compiled code, a promise and a primitive."""
    held = {
        "ADFun": ints(22) + NIL + ints(1) + r_text("ADFun"),
        "lazy": ints(5) + r_vector([1.0]) + NIL,
        "sum": ints(8, 3) + b"sum",
        "f": r_function(r_function()),
    }
    return ints(4, 0, 253) + NIL + r_vector([r_pairs(held), NIL]) + NIL


def sam(scale=1.0, last_catch=YEARS[-1]):
    """Maturity is estimated, as a logit, and the input is left blank."""
    series = {"logssb": scale * ssb(0.25, 0.5), "logfbar": FBAR, "logCatch": scale * CATCH}
    names = r_vector([name for name in series for _ in YEARS])
    mature = np.clip(TABLES["maturity"], 1e-12, 1 - 1e-12)
    catch_years = [year for year in YEARS if year <= last_catch]
    return r_list(
        obj=r_list(fn=r_function(r_function(r_function())), raw=ints(24, 4, 0), env=r_model()),
        sdrep=r_list(
            value=r_array(np.log(np.concatenate(list(series.values()))), names=names),
            sd=np.full(24, 0.12),
            covY=COVARIANCE,
        ),
        pl=r_list(
            logN=np.log(scale * N.T),
            logF=np.log(F.T),
            logSdLogN=np.log([0.7, 0.15]),
            logitMO=np.log(mature / (1 - mature)),
        ),
        data=r_list(
            years=YEARS,
            fleetTypes=[0, 2],
            aux=[*([year, 1, 1] for year in catch_years), [YEARS[-1], 2, 1]],
            logobs=np.ones(len(catch_years) + 1),
            stockMeanWeight=TABLES["wstock"],
            catchMeanWeight=TABLES["wcatch"][: len(catch_years), :, None],
            propMat=np.full(N.shape, np.nan),
            natMor=M,
            propF=TABLES["propf"],
            propM=TABLES["propm"],
        ),
        conf=r_list(
            minAge=[1],
            keyLogFsta=[[0, 1, 2, 3], [-1] * 4],
            keyVarLogN=[0, 1, 1, 1],
            fbarRange=[2, 3],
            matureModel=[1],
        ),
    )


def workspace(**objects):
    return b"RDX2\n" + rds(r_pairs(objects))


def wham(version):
    """Two fleets share F, and one forecast year follows."""

    def longer(values):
        return np.concatenate([values, values[-1:]])

    new = version > 1
    fleets = np.array([longer(F) * 0.25, longer(F) * 0.75])
    return r_list(
        years=YEARS,
        rep=r_list(
            NAA=longer(N)[None, None] if new else longer(N),
            MAA=longer(M)[None, None] if new else longer(M),
            FAA=fleets if new else fleets.transpose(1, 0, 2),
            SSB=longer(ssb(0.3, 0.3))[:, None] if new else longer(ssb(0.3, 0.3)),
            Fbar=longer(FBAR),
            pred_catch=np.outer(longer(CATCH), [0.25, 0.75]),
        ),
        input=r_list(
            data=r_list(
                mature=TABLES["maturity"][None] if new else TABLES["maturity"],
                fracyr_SSB=np.full((8, 1) if new else 8, 0.3),
                waa=[TABLES["wstock"], TABLES["wcatch"] * 1.6, TABLES["wcatch"] * 0.8],
                waa_pointer_ssb=[1],
                waa_pointer_fleets=[2, 3],
                Fbar_ages=[2, 3],
            )
        ),
    )


def wham_regions(**changed):
    """Two stocks, each in a region of its own with one fleet. The second has thrice the fish."""
    return r_list(
        years=YEARS,
        rep=r_list(
            NAA=[[N, 0 * N], [0 * N, 3 * N]],
            MAA=[[M, M], [M, M]],
            FAA=[2 * F, F],
            SSB=np.column_stack([ssb(0.6, 0.3), 3 * ssb(0.3, 0.3)]),
        ),
        input=r_list(
            stock_names=r_vector(["north", "south"]),
            data=r_list(
                mature=[TABLES["maturity"]] * 2,
                fracyr_SSB=np.full((8, 2), 0.3),
                waa=[TABLES["wstock"], TABLES["wcatch"] * 1.6, TABLES["wcatch"]],
                waa_pointer_ssb=[1, 1],
                waa_pointer_fleets=[2, 3],
                fleet_regions=[1, 2],
                spawn_regions=[1, 2],
                **{"fleet_seasons": np.ones((2, 4)), "can_move": np.zeros((2, 4, 2, 2))} | changed,
            ),
        ),
    )


def asap(fleets=1):
    """Of two fleets, the second discards half of its F, in lighter fish."""

    def vector(values):
        words = (f"{value:.6e}".replace("e+", "e+0") for value in np.ravel(values, order="F"))
        return f"structure(c(\n{', '.join(words)}),\n.Dim = c(8,4))"

    arrays = {"N.age": N, "F.age": F, "M.age": M, "maturity": TABLES["maturity"]}
    arrays |= {"WAA.ssb": TABLES["wstock"], "WAA.catch.all": TABLES["wcatch"], "F.report": FBAR}
    arrays |= {"SSB": ssb(0.3, 0.3), "catch.pred": CATCH, "discard.pred": 0 * CATCH}
    if fleets == 2:
        parts = {("directed", "catch"): ((0.6, 1), (0.2, 1.5))}
        parts["discarded", "discard"] = ((0, 9), (0.2, 0.5))
        for (of_f, of_weight), shares in parts.items():
            arrays[f"{of_weight}.pred"] = [CATCH * share * size for share, size in shares]
            for fleet, (share, size) in enumerate(shares, 1):
                arrays[f"FAA.{of_f}.fleet{fleet}"] = share * F
                arrays[f"WAA.{of_weight}.fleet{fleet}"] = size * TABLES["wcatch"]
        arrays["WAA.catch.all"] = 2 * TABLES["wcatch"]
    return (
        "structure(list(\nparms = structure(list(styr = 2001, endyr = 2008, nages = 4, nfleets = "
        f"{fleets}))\n, options = structure(list(frac.yr.spawn = 3.0e-001, Freport.agemin = 2,\n"
        "Freport.agemax = 3, Freport.wtopt = 1))\n, lk.SSB = 7, run = quit('no')"
        + "".join(f"\n, {name} = {vector(values)}" for name, values in arrays.items())
        + "))"
    )


def frasyr():
    def block(title, labels, rows):
        lines = [["", *YEARS], *([label, *row] for label, row in zip(labels, rows, strict=True))]
        return f"# {title}\n" + "".join(",".join(map(str, line)) + "\n" for line in lines) + "\n"

    tables = {"numbers at age": N, "fishing mortality at age": F, "M at age": M}
    tables |= {"maturity at age": TABLES["maturity"], "future numbers at age": 9 * N}
    tables |= {"weight at age for biomass calculation": TABLES["wstock"]}
    tables |= {"catch at age": N * np.exp(-M / 2) * (1 - np.exp(-F))}
    blocks = (block(title, AGES, values.T) for title, values in tables.items())
    return "".join(blocks) + block("total and spawning biomass", ["Spawning biomass"], [ssb(0, 0)])


def stock_synthesis():
    """A report, and its totals by year, from a model with two sexes and seasons of unequal length.

    Recruits arrive, and females spawn, at the start of the second season. The last year is a
    forecast.
    """
    ages, lengths, m = np.arange(5), (0.25, 0.75), {1: 0.2, 2: 0.35}
    totals = {year: {"ssb": 0.0, "catch": 0.0, "recruitment": 0.0} for year in [*YEARS, 2009]}
    rows = {name: [] for name in ("numbers", "weight", "selex", "catch", "m")}

    def add(name, labels, values):
        rows[name].append(f"{labels}  {' '.join(f'{value:.8g}' for value in values)}\n")

    for sex in (1, 2):
        alive = np.array([0, 400.0, 250, 120, 90])
        add("m", f"1 {sex} 1", [m[sex]] * 5)
        for year, total in totals.items():
            era = "TIME" if year in YEARS else "FORE"
            for season, length in enumerate(lengths, 1):
                weight = (0.05 + 0.4 * ages + 0.1 * season) / sex
                f = np.array([0.02, 0.1, 0.3, 0.4, 0.4]) * sex * season * (1 + math.sin(year) / 3)
                if season == 2:
                    alive[0] = 600 + 200 * math.cos(year)
                    total["recruitment"] += alive[0]
                if (sex, season) == (1, 2):
                    output = weight * [0, 0, 0.5, 1, 1]
                    add("selex", f"Fecund NA {year} 2 1 1 label", output)
                    total["ssb"] += alive @ output
                caught = alive * f / (f + m[sex]) * (1 - np.exp(-(f + m[sex]) * length))
                total["catch"] += caught @ (1.1 * weight)
                add("numbers", f"1 1 {sex} {sex} {year} {season} B {era}", alive)
                add("numbers", f"1 1 {sex} {sex} {year} {season} M {era}", alive / 2)
                add("weight", f"{sex} {year} {season}", weight)
                add("selex", f"bodywt 1 {year} {season} {sex} {sex} label", 1.1 * weight)
                add("catch", f"1 1 {sex} dead {sex} {year} {season} {era}", caught)
                alive = alive * np.exp(-(f + m[sex]) * length)
            alive = np.array([0, *alive[:3], alive[3] + alive[4]])
    sections = {
        "NUMBERS_AT_AGE report:35\nArea Bio_Pattern Sex Morph Yr Seas Beg/Mid Era": "numbers",
        " CATCH_AT_AGE\nArea Fleet Sex Type Morph Yr Seas Era": "catch",
        "AGE_SELEX\nnotes\nFactor Fleet Yr Seas Sex Morph Label": "selex",
        "Natural_Mortality\nMethod: 1\nBio_Pattern Sex Settlement": "m",
        "MEAN_BODY_WT(Begin)\nMorph Yr Seas": "weight",
    }
    text = (
        "#V3.30.20.00\nX NUMBERS_AT_AGE\n\nDEFINITIONS\nSeason_Durations: 0.25 0.75\n"
        "Spawn_seas: 2\n"
        "\nDERIVED_QUANTITIES\nF_report_basis: (F)/(Fmsy);_with_F=Z-M;_for_ages_unweighted_2_3\n"
        + "".join(f"SSB_{year} {t['ssb']} {t['ssb'] / 10}\n" for year, t in totals.items())
        + "".join(f"\n{top} 0 1 2 3 4\n{''.join(rows[name])}" for top, name in sections.items())
    )
    return text, {name: [totals[year][name] for year in YEARS] for name in totals[2009]}
