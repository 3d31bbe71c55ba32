"""Ordinary tables give the right tonnage or a question, and the guideline's cautions are given.

INDEX has r = 18 / 10 and b = 1, so the rb rule advises 0.9 of its reference catch.
"""

import re

import pytest

from engine.advice.advise import advice_sheet, choose_method
from engine.basics.errors import InputError
from engine.readers.columns import Question
from tests.support.advice_tables import files, series

VALUES = (6, 4, 8, 10, 9, 11, 16, 20)
INDEX = series(VALUES, last=2025)
FISH = (10, 60, 100, 70, 30, 10)


def rows(header, *lines, last=2025):
    return series(lines, header, last)


def sheet(method="rb", index=INDEX, catch=None, lengths=None, **settings):
    if catch is None and "advice" not in index:
        settings = {"previous_advice": 400} | settings
    return advice_sheet(method, *files(index, catch, lengths), settings)


def advice(*arguments, **settings):
    return pytest.approx(sheet(*arguments, **settings).values["advice"])


def warned(text, found):
    return any(text in warning for warning in found.warnings)


def asked(*arguments, **settings):
    with pytest.raises(Question) as caught:
        sheet(*arguments, **settings)
    return caught.value


@pytest.mark.parametrize(
    "part",
    ["bycatch", "By-catch", "Unwanted catch", "Recreational catch", "Catch (anglers)", "BMS"],
)
def test_a_part_is_never_taken_for_the_catch(part):
    catch = rows(f"Landings,{part}", "900,30", "1000,40", "1100,50")
    question = asked(catch=catch)
    assert (question.key, question.choices[-1]) == ("catch_column", f"Landings,{part}")
    assert advice(catch=catch, catch_column=question.choices[-1]) == 936
    assert asked(catch=rows(part, 30, 40, 50)).choices == (part,)


@pytest.mark.parametrize(
    "header", ["Landings,Catch (landings + discards)", "Landings 7.f,Landings 7.h"]
)
def test_rivals_for_the_catch_are_asked_about(header):
    assert asked(catch=rows(header, *["900,1000"] * 3)).choices[:2] == tuple(header.split(","))


def test_a_total_beside_its_parts_is_offered():
    catch = rows("Landings,Discards,Recreational catch,Total", *["1000,100,40,1140"] * 3)
    assert "Total" in asked(catch=catch).choices
    assert advice(catch=catch, catch_column="Total") == 1026


@pytest.mark.parametrize(
    "header",
    [
        "Bycatch,Total catch",
        "Official landings,ICES catches",
        "SE_landings,Total_landings",
        "Catch (kg/h),Catch (t)",
        "Agreed TAC,cod catch",
    ],
)
def test_a_name_for_the_whole_is_sure(header):
    assert advice(catch=rows(header, *["7,1000"] * 3)) == 900


@pytest.mark.parametrize(
    ("heading", "value"),
    [("catch (kg)", 1e6), ("catch_kg", 1e6), ("Catch (kg/year)", 1e6), ("catch ('000 t)", 1)],
)
def test_units_are_converted(heading, value):
    assert advice(catch=rows(heading, *[value] * 3)) == 900


def test_a_unit_in_the_cells_must_be_that_of_the_heading():
    assert advice(catch=rows("landings,catch \uff08kg\uff09", *["7,1000000 kg"] * 3)) == 900
    with pytest.raises(InputError, match="'1000000 kg' is not a number"):
        sheet(catch=rows("landings,catch", *["7,1000000 kg"] * 3))


def test_each_column_has_its_own_unit():
    catch = rows("catch ('000 t),advice (t)", "0.9,700", "1.0,700", "1.1,700", ",700", last=2026)
    rate = (900 / 11 + 1000 / 16 + 1100 / 20) / 3
    assert advice("chr", catch=catch, harvest_rate_years="2023-2025") == rate * 20 * 0.5


@pytest.mark.parametrize(
    "catch",
    [
        rows("catch (thousands)", 1, 1, 1),
        rows("catch (Mt)", 1, 1, 1),
        rows("catch 7.g", 1, 1, 1),
        rows("catch,unit", *["1,kt"] * 3),
        rows("catch,TAC (kt)", *["1,2"] * 3),
        "Catches in thousand tonnes\n" + rows("catch", 1, 1, 1),
    ],
)
def test_an_open_unit_is_asked_about(catch):
    assert asked(catch=catch).key == "catch_unit"
    assert advice(catch=catch, catch_unit="kt") == 900


def test_a_harvest_rate_on_an_index_in_kilotonnes():
    given = {"index": rows("Biomass (kt)", 30), "harvest_rate": 0.1}
    assert asked("chr-short-lived", **given).key == "harvest_rate_basis"
    assert advice("chr-short-lived", **given, harvest_rate_basis="share-of-biomass") == 3000


def beside(header, other):
    return rows(header, *(f"{other(at)},{value}" for at, value in enumerate(VALUES)))


@pytest.mark.parametrize(
    ("header", "other"),
    [
        ("index,biomass", lambda at: at + 1),
        ("survey,kg_per_hour", lambda at: 1),
        ("cpue,biomass", lambda at: 9 - at),
    ],
)
def test_a_doubtful_index_is_asked_about(header, other):
    assert asked(index=beside(header, other)).choices == tuple(header.split(","))
    assert advice(index=beside(header, other), index_column=header.split(",")[1]) == 360


@pytest.mark.parametrize("header", ["effort,cpue", "cv,IBTS", "catch,kg/h", "Recruit index,SSB"])
def test_a_sure_index_is_read(header):
    assert advice(index=beside(header, lambda at: 400 - at)) == 360


@pytest.mark.parametrize("name", ["effort", "Fishing days", "kWdays"])
def test_effort_is_no_index(name):
    with pytest.raises(InputError, match="Effort data are not offered"):
        sheet(index=series(VALUES, name, 2025))


def test_stacked_surveys_are_never_one_in_silence():
    changed = beside("survey,index", lambda at: "old" if at < 6 else "new")
    assert asked(index=changed).choices == ("old", "new", "joined")
    assert advice(index=changed, index_series="joined") == 360
    assert warned("'vessel' changes", sheet(index=changed.replace("survey", "vessel")))

    both = beside("gear,index", lambda at: "a") + "".join(f"\n{y},b,5" for y in range(2018, 2026))
    assert asked(index=both).choices == ("a", "b", "a,b")
    assert advice(index=both, index_series="a") == 360
    found = sheet(index=both, index_combine="standardised-mean").values
    assert found["r"] == pytest.approx((18 / 10.5 + 1) / (10 / 10.5 + 1))


@pytest.mark.parametrize("last", ["≤ 1 000", "< 1000*", "1000¹", "1 000 t", "1000 (a)"])
def test_advice_as_sheets_print_it(last):
    header = "ICES advice,Catch corresponding to advice,Agreed TAC"
    lines = ("-,No advice,-", "Same,See text,500", "MSY approach,450,500", f"MSY approach,{last},")
    assert advice(catch=rows(header, *lines, last=2026).replace("2025", "2025^")) == 900


def test_past_advice_is_never_passed_over():
    assert advice(catch=rows("Catch advice (t/year)", 1000, last=2026)) == 900
    for heading in ("Landings corresponding to advice", "Advice including discards"):
        assert asked(catch=rows(f"catch,{heading}", *["5,1000"] * 3)).choices == (heading,)


def test_words_in_the_advice_that_is_used():
    assert advice(catch=rows("advice", 400, "Zero catch", last=2026)) == 0
    with pytest.raises(InputError, match="'Reduce by 20%' is not a number"):
        sheet(catch=rows("advice", 400, "Reduce by 20%", last=2026))


def test_blank_discards_are_zero_but_a_blank_country_is_unknown():
    catch = rows("landings,discards", "900,NA", "1000,", "1040,60")
    found = sheet(catch=catch, catch_column="landings,discards")
    assert found.values["advice"] == pytest.approx(900)
    assert warned("'discards' is blank, so zero is counted in 2023-2024", found)
    with pytest.raises(InputError, match="'Spain' is blank, so the catch is unknown in 2023-2024"):
        sheet(catch=catch.replace("discards", "Spain"), catch_column="landings,Spain")


def test_years_across():
    across = "series,2021,2022,2023,2024,2025*\nindex,10,9,11,16,20\ncatch (kt),,,1,1,1"
    assert advice(index=across, previous_advice=None, itrigger=5) == 900


@pytest.mark.parametrize(
    "layout",
    [
        lambda year, quarter: f"{year + (quarter - 1) / 4:g},,{100 * quarter}",
        lambda year, quarter: f"{year},{quarter},{100 * quarter}",
        lambda year, quarter: f"{year} Q{quarter},,{100 * quarter}",
    ],
)
def test_quarters_are_summed(layout):
    lines = [layout(year, quarter) for year in range(2022, 2026) for quarter in (1, 2, 3, 4)]
    found = sheet(catch="\n".join(["year,quarter,catch", *lines]))
    assert found.values["advice"] == pytest.approx(900)
    assert warned("summed by year", found)
    found = sheet(catch="\n".join(["year,quarter,catch", *lines[:-1]]))
    assert found.values["previous_advice"] == 1000
    assert warned("lacks some seasons of 2025", found)


def test_quarters_side_by_side():
    assert advice(catch=rows("Q1,Q2,Q3,Q4", *["100,200,300,400"] * 3)) == 900


@pytest.mark.parametrize("bad", ["-9", "lost"])
def test_a_bad_value_matters_only_in_the_years_used(bad):
    index = INDEX.replace("2018,6", f"2018,{bad}")
    assert advice(index=index, index_years="2019-2025") == 360
    assert advice(index=index, itrigger=5) == 360
    assert advice(catch=rows("catch", bad, 1000, 1000, 1000)) == 900
    lengths = f"length,2024,2025\n20,{bad},5\n30,1,5"
    assert sheet("rfb", lengths=lengths, linf=40, lc=20).values["mean_length"] == 25
    for used in ({"index": index}, {"catch": rows("catch", bad, 1000, 1000)}):
        with pytest.raises(InputError, match=f"'{bad}' is n"):
            sheet(**used)
    with pytest.raises(InputError, match=f"'{bad}' is n"):
        sheet("rfb", lengths=lengths, linf=40)


def by_length(labels, counts=FISH):
    down = "\n".join(
        f"{label},{count},{count}" for label, count in zip(labels, counts, strict=True)
    )
    return (
        f"length,2024,2025\n{down}",
        f"year,{','.join(labels)}\n2025,{','.join(map(str, counts))}",
    )


@pytest.mark.parametrize(
    ("labels", "counts", "mean"),
    [
        ("20 22 24 26 28 30+", FISH, 6680 / 270),
        ("20 22 24 26 28 ≥30", FISH, 6680 / 270),
        ("<22 22-24 24-26 26-28 28-30 >30", FISH, 6680 / 270),
        ("20 22 24 26 28 30 >30", (*FISH, 90), (6680 + 90 * 32) / 360),
    ],
)
def test_plus_groups_are_counted(labels, counts, mean):
    for lengths in by_length(labels.split(), counts):
        found = sheet("rfb", lengths=lengths, linf=40)
        assert found.values["f"] == pytest.approx(mean / (0.75 * 22 + 0.25 * 40))
        assert warned("plus group", found)


def test_no_column_of_fish_is_dropped_or_mistaken():
    with pytest.raises(InputError, match="'big' is not a length"):
        sheet("rfb", lengths="year,20,22,24,big\n2025,1,5,3,9", linf=40)
    hauls = "year,haul number,length,fish\n2025,1,20,10\n2025,2,22,60\n2025,3,24,20"
    assert asked("rfb", lengths=hauls, linf=40).choices == ("haul number", "fish")


def test_the_advice_year_decides_which_data_were_known():
    found = sheet(previous_advice=500, advice_year=2024)
    assert found.values["advice"] == pytest.approx(500 * 9.5 / 6 * 0.5)
    assert warned("up to 2022", found)
    catch = rows("catch", 100, 200, 300, 900, 900, 900)
    assert sheet(catch=catch, advice_year=2024).values["previous_advice"] == 200
    assert warned("6 years before the advice", sheet(advice_year=2031))
    assert warned("uses the index up to 2025", sheet(advice_year=2026))
    assert sheet(advice_year=2027).warnings == []


def test_iloss_from_within_past_advice():
    lines = ["20,", "10,500", "15,500", "14,500", "12,500", "9,500", "6,400", "7,400", ",400"]
    falling = rows("index,advice", *lines, last=2026)
    assert warned("Iloss comes from 2024", sheet(index=falling))
    fixed = sheet(index=falling, iloss_year=2019)
    assert fixed.values["advice"] == pytest.approx(400 * 6.5 / (35 / 3) * 7 / 14 * 0.5)
    assert len(fixed.warnings) == 1
    assert warned("advise zero catch", fixed)
    closed = sheet(index=falling, iloss_year=2019, zero_catch="true")
    assert (closed.values["advice"], closed.values["change"], closed.warnings) == (0, -1, [])


def test_other_reference_values_that_have_moved():
    lengths = "length,2023,2025\n20,10,1\n25,10,40\n30,5,10"
    assert warned(
        "Lc is 25, but the lengths up to 2023 gave 20", sheet("rfb", lengths=lengths, linf=40)
    )
    catch = rows("catch,advice", "50,50", "50,50", "50,50", ",50", last=2026)
    found = sheet("chr", catch=catch, lengths=lengths, lc=20, reference_length=21)
    assert warned("target harvest rate includes 2025", found)


def test_advice_far_from_the_catch():
    far = rows("catch,advice", "100,900", "110,900", "90,900", ",900", last=2026)
    assert warned("9 times the catch", sheet(catch=far))
    assert sheet(catch=far.replace("110,", "800,")).warnings == []
    restarted = sheet(catch=far, reference_catch="mean-catch")
    assert restarted.values["advice"] == pytest.approx(90)
    assert warned("only the first time", restarted)


def test_the_years_behind_istat():
    assert sheet("one-over-two").values["istat_years"] == list(range(2018, 2026))
    found = sheet("one-over-two", istat_years="2019,2020").values
    # The logs of 4 and 8 lie ln 2 apart, so their sample SD is ln 2 / √2.
    assert found["itrigger"] == pytest.approx(32**0.5 * 2 ** (-1.645 / 2**0.5))


@pytest.mark.parametrize(
    ("method", "idle", "settings"),
    [
        ("rb", {"reference_years": "2024"}, {"reference_catch": "advice"}),
        ("rb", {"index_combine": "mean"}, {}),
        ("rb", {"index_series": "spring"}, {}),
        ("rb", {"year_column": "jahr"}, {}),
        ("rb", {"catch_column": "catch"}, {}),
        ("rb", {"max_increase": 0.5}, {"stability_clause": False}),
        ("rb", {"previous_landings": 300}, {}),
        ("rfb", {"m_over_k": 1}, {"mean_length": 25, "reference_length": 25}),
        ("rfb", {"length_bin": 2}, {"mean_length": 25, "lc": 20, "linf": 40}),
        ("chr", {"linf": 40}, {"harvest_rate_years": 2025}),
    ],
)
def test_a_setting_that_does_not_act_says_so(method, idle, settings):
    catch = rows("catch,advice", "400,400", ",400", last=2026)
    found, plain = (sheet(method, catch=catch, **settings, **more) for more in (idle, {}))
    assert found.values == plain.values
    [warning] = set(found.warnings) - set(plain.warnings)
    assert re.match(f"{next(iter(idle))} is unused", warning)


def test_choose_on_catches_alone():
    index, catch, _ = files(rows("catch", 100, 110, 90), rows("landings", 1, 2), None)
    for choice in (choose_method(index, None, None, {}), choose_method([], catch, None, {})):
        assert (choice.method, "categories 4 to 6" in choice.reason) == (None, True)


@pytest.mark.parametrize(
    ("heading", "tonnes"),
    [
        *((name, 0.001) for name in ("catchKg", "catch_kg_total", "kg_landed", "Улов (кг)")),
        *((name, 1000) for name in ("CatchKT", "Fangst (tusen tonn)", "Fang (Tsd. t)")),
        *((name, 1000) for name in ("Captura (miles de toneladas)", "漁獲量(千トン)")),
        *((name, 1000) for name in ("Captures (milliers de tonnes)", "Catch (k tonnes)")),
        ("Captures (millions de kg)", 1000),
    ],
)
def test_a_unit_is_found_within_a_name_and_in_other_languages(heading, tonnes):
    assert advice(catch=rows(heading, 900, 1000, 1100)) == 900 * tonnes


@pytest.mark.parametrize(
    "heading",
    ["Catch (103 t)", "Catch (short tons)", "Catch (M lb)", "Landings (€)", "log catch"],
)
def test_what_may_not_be_tonnes_is_asked_about(heading):
    assert asked(catch=rows(heading, 900, 1000, 1100)).key in ("catch_unit", "catch_column")


def test_what_is_not_understood_beside_the_catch_is_named():
    assert asked(catch=rows("catch,unidad", *["900,kg"] * 3)).key == "catch_unit"
    assert warned("'ABC' is not used", sheet(catch=rows("Catch,ABC", *["900,500"] * 3)))
    assert warned("read as tonnes", sheet(catch=rows("Catch (crans)", 900, 1000, 1100)))
    assert advice(catch=rows("Captures,Avis", *["900,500"] * 3)) == 450


@pytest.mark.parametrize("heading", ["log index", "ln(CPUE)", "index anomaly"])
def test_an_index_on_another_scale_is_asked_about(heading):
    assert asked(index=series(VALUES, heading, 2025)).key == "index_column"


def test_one_year_of_lengths_may_have_ranges_for_classes():
    lines = "".join(f"\n{20 + 2 * i}-{22 + 2 * i},{count}" for i, count in enumerate(FISH))
    found = sheet("rfb", lengths=f"length,2025{lines}", linf=40, k=0.15)
    assert found.values["mean_length"] == pytest.approx(6680 / 270)
    assert asked("rfb", lengths=f"length,biomass{lines}", linf=40, k=0.15).key == "numbers_column"
