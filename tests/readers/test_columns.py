import pytest

from engine.readers.columns import year_column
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
