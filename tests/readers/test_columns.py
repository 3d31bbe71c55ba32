import pytest

from engine.readers.columns import bare_name, column_unit, unit_in, year_column, years_down
from engine.readers.tables import read_table


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("SSB,Year\n5,2001\n6,2002\n", 1),
        ("SSB,År\n5,2001\n6,2002\n", 1),
        ("SSB,Jaar (kalender)\n5,2001\n6,2002\n", 1),
        ("SSB,Time\n5,2001.5\n6,2002.5\n", 1),
        ("SSB,Time\n5,0.25\n6,0.5\n", None),
        ("Season,SSB\n2001,5\n2002,6\n", 0),
    ],
)
def test_the_year_column_is_known_by_its_name_or_its_values(text, column):
    assert year_column(read_table(text.encode(), "table.csv")) == column


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Catch", ""),
        ("Catch (ICES estimate)", ""),
        ("Catch (t)", "t"),
        ("Catch (mt)", "t"),
        ("Catch in tonnes", "t"),
        ("Catch [kg]", "kg"),
        ("catch_kg", "kg"),
        ("Catch..kt.", "kt"),
        ("Catch ('000 t)", "kt"),
        ("Catch (000t)", "kt"),
        ("Catch (1 000 tonnes)", "kt"),
        ("Catch (t x 1000)", "kt"),
        ("Catch (10^3 t)", "kt"),
        ("catch_1000t", "kt"),
        ("Catch in thousands of tonnes", "kt"),
        ("Catch (1000 kg)", "t"),
        ("Catch (million tonnes)", "Mt"),
        ("Catch (million lbs)", "Mlb"),
        ("Catch (thousands)", "thousands"),
        ("Catch (Mt)", "unclear"),
        ("Catch (100 t)", "unclear"),
        ("Catch (kg/h)", ""),
        ("Catch (kg per hour)", ""),
    ],
)
def test_the_unit_of_a_heading(heading, unit):
    table = read_table(f"year;{heading}\n2001;5\n2002;6\n".encode(), "table.csv")
    assert (bare_name(heading), column_unit(table, 1)) == ("catch", unit)


@pytest.mark.parametrize("title", ["sol.27.7.g", "Numbers in thousands and weights in kg"])
def test_a_title_without_one_unit(title):
    assert unit_in(title) == ""


def test_years_across_are_turned():
    table = years_down(read_table(b"series,unit,2021,2022\ncatch,kg,5,6\n", "table.csv"))
    assert (table.header, table.rows) == (("Year", "catch (kg)"), [["2021", "5"], ["2022", "6"]])
