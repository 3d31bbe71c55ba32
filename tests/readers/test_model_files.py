"""What each model writes gives that model's own history, and the right stock is taken from it."""

import gzip
from pathlib import Path

import numpy as np
import pytest

from engine.basics.errors import InputError
from engine.readers.limits import MAX_UNPACKED_BYTES
from tests.support import invented_assessment as sample
from tests.support import invented_fits as fits


def only_stock(files, **settings):
    result = sample.imported(files, fmsy=0.2, **settings)
    assert result.disagreements == []
    (stock,) = result.scenario.stock.values()
    return stock


MODELS = {
    "SAM": (lambda: {"run/model.RData": fits.workspace(fit=fits.sam())}, (0.25, 0.5)),
    "WHAM 1": (lambda: {"m1.rds": sample.rds(fits.wham(1))}, (0.3, 0.3)),
    "WHAM 2": (lambda: {"m1.rds": sample.rds(fits.wham(2))}, (0.3, 0.3)),
    "ASAP": (lambda: {"COD.RDAT": fits.asap()}, (0.3, 0.3)),
    "ASAP with two fleets and discards": (lambda: {"cod.rdat": fits.asap(2)}, (0.3, 0.3)),
}


@pytest.mark.parametrize("model", MODELS)
def test_a_fit_gives_its_own_history(model):
    files, spawning = MODELS[model]
    past = only_stock(files()).history
    assert past.ssb == pytest.approx(fits.ssb(*spawning), rel=1e-5)
    assert past.fbar == pytest.approx(fits.FBAR, rel=1e-5)
    assert past.catch == pytest.approx(fits.CATCH, rel=1e-5)


def test_fleets_catch_weights_are_averaged_by_their_f():
    stock = only_stock({"m1.rds": sample.rds(fits.wham(2))})
    assert stock.catch_weight == pytest.approx([0.2, 0.7, 1.5, 2.8])


def test_each_stock_of_wham_meets_the_fleets_of_its_own_region():
    result = sample.imported({"m.rds": sample.rds(fits.wham_regions())})
    north, south = (result.scenario.stock[name].history for name in ("north", "south"))
    assert north.ssb == pytest.approx(fits.ssb(0.6, 0.3))
    assert south.catch == pytest.approx(3 * fits.CATCH)


def test_stock_synthesis_3_24_has_its_own_headings():
    text, totals = fits.stock_synthesis()
    for new, old in (
        ("Factor Fleet Yr Seas Sex Morph Label", "factor fleet year seas gender morph label"),
        ("(Begin)\nMorph Yr Seas", "(begin)\nmorph year season"),
        ("Sex Type", "Gender XX"),
        (" Sex ", " Gender "),
        ("Spawn_seas: 2\n", ""),
        ("\nSSB_", "\n SPB_"),
    ):
        text = text.replace(new, old)
    past = only_stock({"Report.sso": text}).history
    assert [*past.ssb, *past.catch] == pytest.approx(totals["ssb"] + totals["catch"], rel=1e-6)


def by_sex(name, **changed):
    tables = {
        "female": {"natage": 0.6 * fits.N, "fatage": fits.F, "maturity": sample.TABLES["maturity"]},
        "male": {"natage": 0.4 * fits.N, "fatage": fits.F, "maturity": 0 * fits.N},
    }
    files = sample.taf(natage=None, fatage=None, maturity=None)
    for sex, own in tables.items():
        for table, values in own.items():
            rows = changed.get(f"{table}_{sex}", sample.rows_of(values))
            if rows:
                files[name.format(table=table, sex=sex, s=sex[0])] = sample.text_of(rows)
    return files


@pytest.mark.parametrize("name", ["{table}_{sex}.csv", "cod {table}-{s}.csv", "{sex}s/{table}.csv"])
def test_sexes_in_separate_files_are_one_stock(name):
    past = only_stock(by_sex(name)).history
    assert past.ssb == pytest.approx(0.6 * fits.ssb(0.25, 0.5))
    assert past.catch == pytest.approx(fits.CATCH)


def test_what_one_sex_lacks_is_not_taken_for_zero():
    name = "{table}_{sex}.csv"
    later = sample.rows_of(0.4 * fits.N[2:], years=sample.YEARS[2:])
    past = only_stock(by_sex(name, natage_male=later, maturity_male=None)).history
    assert past.catch == pytest.approx(fits.CATCH[2:])
    assert past.ssb == pytest.approx(0.6 * fits.ssb(0.25, 0.5)[2:])
    with pytest.raises(InputError, match="one table of F at age for each sex"):
        only_stock(by_sex(name, fatage_male=None))


def test_frasyr_is_read_without_its_forecast_and_with_pope_s_catch():
    stock = only_stock({"vpa.csv": fits.frasyr()})
    assert stock.history.ssb == pytest.approx(fits.ssb(0, 0))
    assert (stock.fbar_ages, stock.catch_equation) == ((1, 4), "pope")


def test_sam_gives_its_uncertainty_and_a_year_without_catch_starts_the_future():
    content = sample.rds(fits.sam(last_catch=2007))
    doubt = sample.read({"fit.rds": content}).stocks["cod"].uncertainty
    assert doubt.covariance == pytest.approx(fits.COVARIANCE[:4, :4])
    assert doubt.process_error == pytest.approx({1: 0.7, 2: 0.15, 3: 0.15, 4: 0.15})
    assert (doubt.year, doubt.log_ssb_sd) == (2008, 0.12)
    assert only_stock({"fit.rds": content}).numbers == pytest.approx(fits.N[-1])


def test_a_model_s_totals_follow_the_units_that_are_set():
    stock = only_stock({"fit.rds": sample.rds(fits.sam(1000))}, number_unit="ones")
    assert stock.history.ssb == pytest.approx(fits.ssb(0.25, 0.5))


def test_stock_synthesis_keeps_ssb_and_catch_over_sexes_seasons_and_late_recruits():
    text, totals = fits.stock_synthesis()
    files = {"Report.sso.gz": gzip.compress(text.replace("\n", "\r\n").encode()), "ss": b"\x7fELF"}
    stock = only_stock(files)
    for name, values in totals.items():
        assert getattr(stock.history, name) == pytest.approx(values, rel=1e-6)
    assert stock.fbar_ages == (2, 3)
    assert "2 sexes and 2 seasons are merged" in " ".join(sample.imported(files, fmsy=1).warnings)


def split(name, parts):
    head, *_ = sample.rows_of(sample.TABLES[name])
    rows = [[*key, *row] for key, values in parts.items() for row in sample.rows_of(values)[1:]]
    return [["Sex", "Season", *head], *rows]


def test_tables_by_sex_and_season_keep_ssb_catch_and_survivors():
    n, m, w = fits.N, fits.M / 2, sample.TABLES["wstock"]
    f = {("F", 1): fits.F * 0.1, ("F", 2): fits.F, ("M", 1): fits.F * 2, ("M", 2): fits.F * 0.3}
    numbers = {("F", 1): 0.6 * n, ("M", 1): 0.4 * n}
    numbers |= {(sex, 2): numbers[sex, 1] * np.exp(-f[sex, 1] - m) for sex in "FM"}
    mature = {key: sample.TABLES["maturity"] * (key == ("F", 2)) for key in f}
    tables = {"natage": numbers, "fatage": f, "maturity": mature}
    files = sample.taf(**{name: split(name, parts) for name, parts in tables.items()}, propf=None)
    stock = only_stock(files)
    spawners = numbers["F", 2] * np.exp(-m / 2) * mature["F", 2] * w
    caught = sum(numbers[k] * f[k] / (f[k] + m) * (1 - np.exp(-f[k] - m)) for k in f)
    survivors = sum(numbers[sex, 2] * np.exp(-f[sex, 2] - m) for sex in "FM")
    assert stock.history.ssb == pytest.approx(spawners.sum(axis=1))
    assert stock.history.catch == pytest.approx((caught * sample.TABLES["wcatch"]).sum(axis=1))
    assert stock.numbers[1:3] == pytest.approx(survivors[-1, :2])


def test_an_old_workbook_is_read():
    content = (Path(__file__).parent / "invented_assessment.xls").read_bytes()
    assert only_stock({"cod.xls": content}).history.ssb == pytest.approx(fits.ssb(0.25, 0.5))


def test_the_fit_that_gives_the_summary_is_taken_from_a_repository():
    blank = np.full(fits.N.shape, np.nan)
    summary = [["Year", "SSB"], *zip(sample.YEARS, fits.ssb(0.25, 0.5), strict=True)]
    files = {
        "data/input.rds": sample.rds(sample.flstock(natage=blank, fatage=blank)),
        "data/wstock.csv": sample.text_of(sample.rows_of(sample.TABLES["wstock"] * 1.2)),
        "model/first_try.rds": sample.rds(sample.flstock(natage=fits.N * 1.1)),
        "model/results.rds": sample.rds(sample.flstock()),
        "model/retro.RData": b"never read",
        "output/summary.csv": sample.text_of(summary),
    }
    assert only_stock(files).history.ssb == pytest.approx(fits.ssb(0.25, 0.5))
    (said,) = (w for w in sample.imported(files, fmsy=0.2).warnings if w.startswith("Passed over"))
    assert all(name in said for name in ("input.rds", "wstock.csv", "first_try.rds", "retro"))


def test_two_runs_of_one_stock_are_a_question():
    files = {"fits.RData": fits.workspace(base=fits.sam(), other=fits.sam(1.1), copy=fits.sam())}
    with pytest.raises(InputError, match=r"Set stocks to one of 'base', 'other'\."):
        sample.imported(files)
    assert only_stock(files, stocks="other").history.recruitment[0] == pytest.approx(1100)


def test_an_unusable_stock_blocks_no_other_and_any_name_can_be_chosen():
    bad = sample.flstock("brill", units={"harvest": "hr"})
    files = {"a.RData": fits.workspace(a=sample.flstock("dab,\nnorth"), b=bad)}
    first, second, *_ = sample.imported(files, **{"stock.dab, north.fmsy": 0.2}).warnings
    assert "'dab, north'" in first
    assert "brill is left out" in second
    assert "harvest is in 'hr'" in second
    assert only_stock(files, stocks="dab, north") == only_stock(files, stocks="a")
    with pytest.raises(InputError, match="harvest is in 'hr'"):
        sample.imported(files, stocks="brill")


def test_reference_points_are_taken_from_a_workspace():
    points = fits.r_array([0.22, 300, 420], names=sample.r_vector(["Fmsy", "Blim", "MSYBtrigger"]))
    saved = fits.workspace(stk=sample.flstock(), refpts=points)
    stock = sample.imported({"a.RData": saved}).scenario.stock["cod"]
    assert (stock.fmsy, stock.blim, stock.btrigger) == (0.22, 300, 420)


REFUSED = {
    "starter.ss is Stock Synthesis input": lambda: {"starter.ss": "data.ss\ncontrol.ss\n"},
    "a.rds holds a SPiCT fit": lambda: {
        "a.rds": sample.rds(sample.r_vector([1.0], **{"class": sample.r_vector(["spictcls"])}))
    },
    "has no CATCH_AT_AGE": lambda: {"Report.sso": fits.stock_synthesis()[0].replace("CATCH_", "")},
    "counts 3 months as a year": lambda: {
        "Report.sso": fits.stock_synthesis()[0].replace(": 0.25 0.75", ": 0.125 0.125")
    },
    "has 10 fleets": lambda: {"a.rdat": fits.asap(10)},
    "fish that move between regions": lambda: {
        "m.rds": sample.rds(fits.wham_regions(can_move=np.ones((2, 4, 2, 2))))
    },
    "fleets that fish in some seasons only": lambda: {
        "m.rds": sample.rds(fits.wham_regions(fleet_seasons=np.eye(2)))
    },
    "damaged gzip": lambda: {"Report.sso.gz": gzip.compress(b"#V3.30" * 99)[:-9]},
    "unpack to more than the limit": lambda: {
        "Report.sso.gz": gzip.compress(bytes(MAX_UNPACKED_BYTES // 10), 1) * 11
    },
    "has 7,999 years, and the limit": lambda: {"a.rdat": fits.asap().replace("= 2008", "= 9999")},
    "parts of these ASAP results are missing": lambda: {"a.rdat": fits.asap()[:900]},
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_read_is_named_for_what_it_is(message):
    with pytest.raises(InputError, match=message):
        sample.imported(REFUSED[message]())
