"""The category 3 rules on small series, worked out on paper from the guideline."""

import math
import re
import statistics

import pytest

from engine.advice.advise import advice_sheet, choose_method
from engine.advice.rounding import ices_round, round_tonnes
from engine.basics.errors import InputError
from tests.support.advice_tables import files, series

RISING = (4, 10, 12, 14, 16, 18)
LENGTHS = "year,length,numbers\n2021,10,1\n2021,20,5\n2021,30,10\n2021,40,4"
MEAN_LENGTH = (20 * 5 + 30 * 10 + 40 * 4) / 19


def sheet(method, index=RISING, catch=None, lengths=None, **settings):
    if catch is None and "advice" not in str(index):
        settings = {"previous_advice": 100} | settings
    return advice_sheet(method, *files(index, catch, lengths), settings)


def values(*arguments, **settings):
    return sheet(*arguments, **settings).values


def warns(text, *arguments, **settings):
    return any(text in warning for warning in sheet(*arguments, **settings).warnings)


def test_rfb_multiplies_its_components():
    found = values("rfb", lengths=LENGTHS, linf=80, k=0.1)
    assert (found["r"], found["lc"], found["reference_length"]) == (pytest.approx(17 / 12), 20, 35)
    assert found["advice"] == pytest.approx(100 * 17 / 12 * MEAN_LENGTH / 35 * 0.95)
    assert (found["itrigger"], found["b"], found["advice_years"]) == (5.6, 1, [2023, 2024])


@pytest.mark.parametrize(("k", "m"), [(0.1999, 0.95), (0.2, 0.9), (0.3199, 0.9), (None, 0.9)])
def test_rfb_multiplier_follows_growth(k, m):
    found = sheet("rfb", lengths=LENGTHS, linf=80, k=k)
    assert (found.values["m"], found.warnings) == (m, [])


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"multiplier": 0.4}, 70),
        ({"multiplier": 0.8}, 80 * 17 / 12),
        ({"multiplier": 1}, 120),
        ({"multiplier": 1, "max_increase": 0.3}, 130),
        ({"multiplier": 1, "stability_clause": "false"}, 100 * 17 / 12),
        # Below the trigger the clause holds back neither a cut nor a rise.
        ({"itrigger": 36}, 100 * 17 / 12 * 0.5 * 0.5),
        ({"itrigger": 20, "multiplier": 1}, 100 * 17 / 12 * 0.9),
        ({"itrigger": 18, "multiplier": 1}, 120),
        ({"iloss_year": 2018, "trigger_multiple": 3}, 100 * 17 / 12 * 0.5 * 0.5),
    ],
)
def test_clause_comes_after_the_multiplier_and_only_above_the_trigger(settings, advice):
    assert values("rb", **settings)["advice"] == pytest.approx(advice)


@pytest.mark.parametrize(
    ("index", "r"),
    [
        ((4, 10, 12, 14, "NA", 18), 1.5),
        (series(RISING).replace("2020,16\n", ""), 1.5),
        ((4, 10, 12, 14, 16, ""), 16 / 12),
        ("year,cpue\n2021,18\n2020,16\n2019,14\n2018,12\n2017,10\n2016,4", 17 / 12),
        ("2017\t10\n2018\t12\n2019\t14\n2020\t16\n2021\t18", 17 / 12),
        ("Year;Index (kg/h)\n2017,5;1,0\n2018,5;1,2\n2019,5;1,4\n2020,5;1,6\n2021,5;1,8", 17 / 12),
    ],
)
def test_windows_count_calendar_years(index, r):
    found = values("rb", index)
    assert (found["r"], found["b"], found["index_a_years"]) == (pytest.approx(r), 1, [2020, 2021])


def test_a_row_that_only_carries_advice_is_not_a_missing_year():
    rows = [f"{2016 + n},{value},190," for n, value in enumerate(RISING)]
    found = sheet("rb", "\n".join(["year,index,catch,advice", *rows, "2022,,,200"]))
    assert found.values["advice"] == pytest.approx(200 * 17 / 12 * 0.5)
    assert found.warnings == []


def test_a_zero_does_not_switch_off_the_safeguard():
    found = sheet("rb", (0, 10, 12, 14, 1, 0.1))
    assert found.values["b"] == pytest.approx(1 / 1.4)
    assert "zero in 2016" in found.warnings[0]
    assert "advise zero catch" in found.warnings[1]
    assert values("rb", (5, 10, 12, 14, 1, 0))["advice"] == 0


def test_surveys_are_combined_only_in_complete_years():
    index = "year,a,b\n2017,1,30\n2018,2,20\n2019,3,10\n2020,2,\n2021,2,20"
    assert values("rb", index, index_column="a:b")["r"] == pytest.approx(22 / 22)
    found = values("rb", index, index_column="a,b", index_combine="standardised-mean")
    assert (found["index_a"], found["index_b"]) == pytest.approx((1, 1))


@pytest.mark.parametrize(
    ("settings", "reference"),
    [
        ({}, 70),
        ({"reference_catch": "mean-catch"}, 50),
        ({"reference_catch": "last-catch"}, 60),
        ({"reference_catch": "mean-catch", "catch_column": "landings"}, 40),
        ({"reference_years": "2019,2020"}, 45),
    ],
)
def test_reference_catch(settings, reference):
    catch = "year,landings,catch,advice\n2019,30,40,\n2020,40,50,\n2021,50,60,65\n2022,,,70"
    assert values("rb", catch=catch, **settings)["previous_advice"] == reference


@pytest.mark.parametrize(
    "lengths",
    [
        "length,2020,2021\n10,0,1\n20,,5\n30,0,10\n40,0,4",
        "Length (cm);X2021\n40;4\n30;10\n20;5\n10;1",
        "year,10,20,30,40\n2021,1,5,10,4",
        "length,n\n10,1\n20,5\n30,10\n40,4\n50,NA",
        "fleet,year,length,n\nA,2021,10,1\nA,2021,20,5\nA,2021,30,3\nB,2021,30,7\nB,2021,40,4",
    ],
)
def test_lengths_long_or_wide(lengths):
    found = values("rfb", lengths=lengths, linf=80)
    assert (found["lc"], found["mean_length"]) == (20, pytest.approx(MEAN_LENGTH))


def test_length_options():
    def found(lengths=LENGTHS, **settings):
        return values("rfb", lengths=lengths, linf=80, **settings)

    assert found(include_lc=False)["mean_length"] == pytest.approx(460 / 14)
    assert found(length_bin=20)["mean_length"] == pytest.approx((20 * 15 + 40 * 4) / 19)
    assert found(LENGTHS.replace("20,5", "20,10"))["lc"] == 20
    # M/k = 2 gives Z/k = 4 at F = M, and so (4 Lc + Linf) / 5.
    assert found(m_over_k=2)["reference_length"] == found(k_over_m=0.5)["reference_length"] == 32
    two_years = "length,2020,2021\n10,6,1\n20,10,5\n30,2,10\n40,0,4"
    by_method = [found(two_years, lc_method=how)["lc"] for how in ("pooled", "mean", "by-year")]
    assert by_method == [20, 15, 20]


def test_chr_target_comes_from_years_with_long_fish():
    catch = series((40, 100, 240, 420, 800, 900), "catch")
    lengths = "length,2018,2019,2020\n20,5,5,9\n30,5,5,1\n40,5,1,0"
    found = values("chr", catch=catch, lengths=lengths, lc=20, reference_length=25)
    assert (found["harvest_rate_years"], found["harvest_rate"]) == ([2018, 2019], 25)
    assert found["advice"] == 18 * 25 * 0.5
    with pytest.raises(InputError, match="below L\\(F=M\\) in every year"):
        sheet("chr", catch=catch, lengths=lengths, lc=20, reference_length=31)


def test_discard_survival_moves_the_rule_to_dead_catch():
    catch = "year,catch,discards,advice,advice_landings\n2021,200,40,,\n2022,,,100,60"
    found = values(
        "chr",
        catch=catch,
        harvest_rate_years=2021,
        multiplier=1,
        discard_survival=0.5,
        discard_rate_years=2021,
    )
    assert (found["advice_before_clause"], found["previous_dead_advice"]) == (180, 80)
    assert found["advice"] == pytest.approx(1.2 * 80 / 0.9)
    assert found["landings"] + 0.5 * found["discards"] == pytest.approx(found["dead_advice"])


def test_short_lived_chr_has_no_multiplier_or_clause():
    assert values("chr-short-lived", (900,), harvest_rate=0.5)["advice"] == 450
    assert values("chr-short-lived", (900,), harvest_rate=0.5, itrigger=1800)["advice"] == 225


@pytest.mark.parametrize(
    ("latest", "settings", "advice"),
    [
        (15, {}, 150),
        (30, {}, 180),
        (1, {}, 20),
        (1, {"itrigger": 4}, 100 * 0.2 * 0.25),
        (30, {"itrigger": 60}, 100 * 1.8 * 0.5),
        (15, {"buffer": 0.2}, 120),
        (30, {"stability_clause": False}, 300),
    ],
)
def test_one_over_two_caps_the_trend_before_the_safeguard(latest, settings, advice):
    found = values("one-over-two", (8, 12, latest), **{"itrigger": 0.5} | settings)
    assert found["advice"] == pytest.approx(advice)


def test_one_over_two_starts_from_two_catches_and_istat():
    found = values("one-over-two", catch=series((10, 20, 40), "catch", last=2020))
    logs = [math.log(value) for value in RISING]
    istat = statistics.geometric_mean(RISING) * math.exp(-1.645 * statistics.stdev(logs))
    assert (found["previous_advice"], found["itrigger"]) == (30, pytest.approx(istat))


def test_one_over_two_gives_in_year_advice_when_that_is_missing():
    found = sheet("one-over-two", catch=series((10, 20), "advice", last=2020))
    assert (found.values["advice_years"], found.warnings) == ([2021], [])


@pytest.mark.parametrize(
    ("method", "arguments", "cause"),
    [
        ("rb", {"index": series(RISING) + "\n2021,40"}, "duplicate year 2021, in rows 7 and 8"),
        ("rb", {"index": (-9, 10, 12, 14, 1, 2)}, "row 2, column 'index': '-9' is negative"),
        ("rb", {"index": (10, 16, 18)}, "needs 5 years of index, but it covers 3"),
        ("rb", {"index": (0, 0, 0, 1, 2)}, "zero in 2017-2019"),
        ("rb", {"index": (*RISING, "", "")}, "no value in 2020-2021"),
        ("rb", {"index": "year,a,b\n2021,1,2"}, "Set index_column"),
        ("rb", {"index": series(RISING, "catch")}, "Set index_column"),
        ("rb", {"catch": series(RISING)}, "Set catch_column"),
        ("rb", {"catch": series((1, 2, 3), "catch", 2018)}, "ends in 2021, the catches in 2018"),
        ("rb", {"catch": series((1, 2), "catch")}, "no catch for 2019"),
        ("rb", {"catch": series((1, 2), "advice", 2019)}, "last years disagree"),
        ("rb", {"catch": series(RISING, "advice", 2025)}, "last years disagree"),
        ("rb", {"catch": "year,advice_a,advice_b\n2022,1,2"}, "Set advice_column to one of"),
        ("rb", {"previous_advice": None}, "needs a reference catch"),
        ("rb", {"iloss_year": 1999}, "no value above zero in 1999"),
        ("rb", {"itrigger": 2, "iloss": 1}, "Give only one"),
        ("rb", {"discard_rate": 27}, "discard_rate: must be less than 1"),
        ("rb", {"discard_survival": 0.5}, "needs a discard_rate"),
        ("rb", {"index_years": "2021-2017"}, "index_years: write years as"),
        ("rb", {"multipler": 1}, "Did you mean 'multiplier'"),
        ("rfb", {"linf": 80}, "needs length frequencies"),
        ("rfb", {"lengths": LENGTHS}, "linf is needed"),
        ("rfb", {"lengths": LENGTHS, "linf": 800}, "same unit"),
        ("rfb", {"lengths": LENGTHS, "linf": 8}, "same unit"),
        ("rfb", {"lengths": LENGTHS.replace("2021", "2018"), "linf": 80}, "the lengths in 2018"),
        ("rfb", {"lengths": "length,2021,2021\n10,1,1\n20,2,2", "linf": 50}, "duplicate year"),
        ("rfb", {"lengths": LENGTHS, "linf": 80, "length_bin": 50}, "every fish in one class"),
        ("chr-short-lived", {}, "harvest_rate is needed"),
        ("one-over-two", {"index": (1, 2)}, "needs 3 years"),
    ],
)
def test_bad_input_is_refused_by_its_cause(method, arguments, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        sheet(method, **arguments)


def test_warnings():
    assert warns("outside the range of rfb", "rfb", lengths=LENGTHS, linf=80, k=0.32)
    assert warns("outside the range of rb", "rb", k=0.45)
    assert warns("outside the range of chr", "chr", harvest_rate=5, k=0.45)
    assert warns("outside the range of one-over-two", "one-over-two", k=0.44)
    assert warns("the lengths in 2020", "rfb", lengths=LENGTHS.replace("2021", "2020"), linf=80)
    assert warns("index ends in 2020", "rb", (*RISING, "NA"))
    assert warns("advise zero catch", "rb", (20, 10, 12, 14, 16, 9))
    assert warns("previous advice is zero", "rb", previous_advice=0)
    assert warns("rb does not use linf", "rb", linf=80)


@pytest.mark.parametrize(
    ("years", "lengths", "settings", "method"),
    [
        (6, LENGTHS, {"k": 0.31}, "rfb"),
        (6, LENGTHS, {}, "rfb"),
        (6, LENGTHS, {"k": 0.32}, "chr"),
        (6, None, {"k": 0.4}, "rb"),
        (6, LENGTHS, {"k": 0.45}, "one-over-two"),
        (6, None, {"k": 0.45, "harvest_rate": 0.1}, "chr-short-lived"),
        (4, LENGTHS, {"k": 0.1}, None),
        (15, None, {"k": 0.1}, "rb"),
    ],
)
def test_choice_of_method(years, lengths, settings, method):
    data = range(1, years + 1)
    choice = choose_method(*files(data, series(data, "catch"), lengths), settings)
    assert (choice.method, choice.try_spict_first) == (method, years == 15)


def test_rounding_is_for_display_only():
    figures = {0.3578: "0.36", 0.12665: "0.127", 1: "1.00", 2.25: "2.2", 584: "580", -9.96: "-10.0"}
    assert {value: ices_round(value) for value in figures} == figures
    assert [round_tonnes(value) for value in (1219.4, 0.44, 0)] == ["1219", "0.44", "0"]
    ratio = sheet("rb").table().set_index("label").loc["r: index ratio (A/B)"]
    assert (ratio["shown"], ratio["value"]) == ("1.42", pytest.approx(17 / 12))
