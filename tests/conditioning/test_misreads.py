"""Files that could be taken for something else are read rightly, or the user is told."""

import numpy as np
import pytest

from engine.basics.errors import InputError
from engine.scenarios.keys import parse_assignment
from tests.support import invented_assessment as sample
from tests.support import invented_fits as fits

SSB, WEIGHTS = fits.ssb(0.25, 0.5), sample.TABLES["wstock"]


def result_of(files, **settings):
    return sample.imported(files, fmsy=0.2, **settings)


def stock_of(files, **settings):
    (stock,) = result_of(files, **settings).scenario.stock.values()
    return stock


def by_year(heading, values):
    return [["Year", heading], *zip(sample.YEARS, values, strict=True)]


def index(*names):
    return {"index.txt": "\n".join(["Cod", "1", *names])}


def nameless(files):
    return {f"file{i}.dat": text for i, text in enumerate(files.values())}


SUITE = sample.lowestoft()
FLR_CODES = {
    name: text.replace("1 12\n", "1 13\n").replace("1 11\n", "1 12\n")
    for name, text in SUITE.items()
}
RIGHT = {
    "an index that lacks its first lines": SUITE | index(*SUITE),
    "the same, with only codes to go by": nameless(SUITE) | index(*nameless(SUITE)),
    "FLR's codes for F and numbers": nameless(FLR_CODES),
    "a spare file": SUITE | {"west_raw.txt": SUITE["weca.txt"]},
    "kilotonnes in the summary": sample.taf(
        natage=sample.rows_of(fits.N / 1000), summary=by_year("SSB (kt)", SSB / 1000)
    ),
    "units in the files' names": sample.taf(
        natage=None,
        natage_millions=sample.rows_of(fits.N / 1000),
        wstock=None,
        wstock_lb=sample.rows_of(WEIGHTS / 0.45359237),
    ),
    "grams in a column of units": sample.taf(
        wstock=[
            ["Year", "Age", "Value", "Unit"],
            *([2001 + y, a + 1, 1000 * w, "g"] for (y, a), w in np.ndenumerate(WEIGHTS)),
        ]
    ),
    "two tables' names swapped": sample.taf(
        natmort=sample.rows_of(sample.TABLES["maturity"]),
        maturity=sample.rows_of(fits.M),
        summary=by_year("SSB", SSB),
    ),
    "of two tables, the one that gives the summary": sample.taf(
        sw=sample.rows_of(sample.TABLES["wcatch"]), summary=by_year("SSB", SSB)
    ),
    "an empty optional table": sample.taf(catage="Year,1,2,3,4\n"),
    "a share just over 1": sample.taf(maturity="1,2,3,4\n0,0.5,1,1.0005\n"),
    "a backup folder": sample.taf() | {f"old/{name}": text for name, text in sample.taf().items()},
    "Japanese ages": sample.taf(maturity=None)
    | {"maa.csv": "age,x\n1歳,0\n2歳,0.5\n3歳,1\n4歳以上,1\n".encode("cp932")},
}


@pytest.mark.parametrize("case", RIGHT)
def test_the_history_is_the_stock_s_own(case):
    assert stock_of(RIGHT[case]).history.ssb == pytest.approx(SSB)


def test_two_tables_that_nothing_tells_apart_are_a_question():
    files = sample.taf(sw=sample.rows_of(sample.TABLES["wcatch"]))
    with pytest.raises(InputError, match=r"Set prefer to one of 'wstock.csv', 'sw.csv'"):
        result_of(files)
    assert stock_of(files, prefer="wstock.csv").history.ssb == pytest.approx(SSB)


@pytest.mark.parametrize(
    "text",
    [
        "Blim (kt),Bpa_kt\n0.3,0.42\n",
        "Blim,Bpa,unit\n0.3,0.42,kt\n",
        "point,value,unit\nBlim,0.3,kt\nBpa,420000,kg\n",
    ],
)
def test_reference_points_keep_their_units(text):
    stock = stock_of(sample.taf(refpts=text))
    assert (stock.blim, stock.btrigger) == pytest.approx((300, 420))


def test_a_setting_cannot_turn_stated_kilograms_into_fish_of_a_few_grams():
    saved = sample.flstock(units={"stock.wt": "kg"})
    result = result_of({"a.rds": sample.rds(saved)}, weight_unit="g")
    assert "is not applied" in result.warnings[0]
    assert result.scenario.stock["cod"].history.ssb == pytest.approx(SSB)


def test_a_spawning_time_that_is_set_reaches_the_history_and_the_fit():
    files = sample.taf(propf=None, propm=None, summary=by_year("SSB", SSB))
    unset = result_of(files)
    assert unset.warnings[0] == unset.disagreements[0]
    assert unset.disagreements[0] in unset.scenario.notes.assumed
    stock = stock_of(files, f_before_spawning=0.25, m_before_spawning="0.5")
    assert stock.history.ssb == pytest.approx(SSB)
    assert stock.recruitment == stock_of(sample.taf()).recruitment


def test_a_file_of_fbar_gives_its_ages_and_is_checked():
    assert stock_of(sample.taf(fbar=by_year("F2_3", fits.FBAR))).fbar_ages == (2, 3)
    doubled = result_of(sample.taf(fbar=by_year("F2_3", 2 * fits.FBAR)))
    assert "0.50 times the F in fbar.csv" in doubled.disagreements[0]


def test_m_of_the_first_age_given_stands_for_younger_ones():
    later = sample.rows_of(fits.M[:, 1:], ages=[2, 3, 4])
    assert stock_of(sample.taf(natmort=later)).m == pytest.approx([0.3, 0.3, 0.2, 0.2])


def test_minus_one_is_missing_in_an_flstock():
    weights = sample.TABLES["wcatch"].copy()
    weights[-1, 0] = -1
    stock = stock_of({"a.rds": sample.rds(sample.flstock(wcatch=weights))})
    assert stock.catch_weight[0] == pytest.approx(0.2)


@pytest.mark.parametrize("row", ["b,,900", "b,0.4,"])
def test_a_row_with_a_blank_is_named(row):
    warnings = sample.imported({"species.csv": f"stock,r,K\na,0.3,500\n{row}\n"}).warnings
    assert "b is left out. species.csv, row 3, column" in warnings[1]


def test_an_unknown_code_page_is_offered_with_what_it_gives():
    files = sample.taf() | {"refpts.csv": "stock,Blim\nТреска,300\n".encode("cp1251")}
    with pytest.raises(InputError, match="encoding=cp1251 gives 'Треска'"):
        result_of(files)


@pytest.mark.parametrize(
    ("name", "text", "fault"),
    [
        ("refpts", "Blim,Bpa\n450¹,600\n", "'450¹' is not a number"),
        ("refpts", "Fmsy,0.2\nBlim,high\nBpa,4\n", "'Blim': 'high' is not"),
        ("wcatch", "Year,1,2,3,4\n2001,1,x,1,1\n2002,1,1,1,1\n", "'x' is not a number"),
        ("propf", "Year,1,2,3,4\n2001,0,-1,0,0\n2002,0,0,0,0\n", "'-1' is negative"),
        ("fleets", "Fleet,Stock,Catch\na,cod,10\nb,cod,-4\n", "'-4' is negative"),
    ],
)
def test_a_faulty_optional_table_is_left_out_and_that_must_be_accepted(name, text, fault):
    result = result_of(sample.taf(**{name: text}))
    assert result.warnings[0] == result.disagreements[0]
    assert result.warnings[0].startswith(f"{name}.csv is left out.")
    assert fault in result.warnings[0]
    assert result.scenario.stock == result_of(sample.taf(**{name: None})).scenario.stock


@pytest.mark.parametrize("name", ["m=0.2 run", "a.b=c", "cod\x0bnorth"])
def test_any_name_can_be_addressed(name):
    spoken = name.replace("\x0b", " ")
    settings = dict(map(parse_assignment, [f"stock.{spoken}.blim=77", "title=a=b"]))
    files = {"a.rds": sample.rds(sample.flstock(name))}
    scenario = result_of(files, **{key: v for key, v in settings.items() if "." in key}).scenario
    assert (scenario.stock[spoken].blim, settings["title"]) == (77, "a=b")


def test_tables_of_uncertainty_reach_the_stock():
    interval = zip(sample.YEARS, SSB, SSB * np.exp(-0.392), SSB * np.exp(0.392), strict=True)
    files = sample.taf(
        summary=[["Year", "SSB", "Low", "High"], *interval],
        process_error="Age,sd_log\n1,0.8\n2,0.1\n3,0.1\n4,0.1\n",
        covariance_2008=[["Age", 1, 2, 3, 4], *zip(sample.AGES, *np.eye(4) / 25, strict=True)],
    )
    doubt = sample.read(files).stocks["cod"].uncertainty
    assert (doubt.log_ssb_sd, doubt.year, doubt.process_error[2]) == pytest.approx((0.2, 2008, 0.1))
    assert doubt.covariance == pytest.approx(np.eye(4) / 25)
