"""Which column of a table holds what, and in what unit. In doubt, the user is asked."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from engine.basics.errors import InputError
from engine.readers.cells import (
    is_missing,
    is_year,
    label_number,
    plain_name,
    readings,
    shown,
    tidy,
)
from engine.readers.tables import Table

Test = Callable[[str], bool]
_YEAR_NAMES = ("years", "yr", "jahr", "ano", "annee", "jaar", "ar", "aar", "anno")

_POUND = 0.45359237e-3
TONNES = {"g": 1e-6, "kg": 1e-3, "t": 1.0, "kt": 1e3, "Mt": 1e6}
TONNES |= {"lb": _POUND, "klb": 1e3 * _POUND, "Mlb": 1e6 * _POUND}
FISH = {"ones": 1.0, "thousands": 1e3, "millions": 1e6, "billions": 1e9}
# A unit is named, but not one that can be converted with certainty.
UNCLEAR = "unclear"

_SPELLINGS = {
    "g": r"g|gram(me)?s?",
    "kg": r"kgs?|kilo(gram(me)?)?s?",
    "t": r"t|(?-i:mt|MT)|(metric[ _.])?(tonnes?|tons?)|tonnen|toneladas|tonn",
    "kt": r"kt|k(ilo)?ton(ne)?s?",
    "Mt": r"megaton(ne)?s?",
    "lb": r"lbs?|pounds",
    "klb": r"klbs?",
    "Mlb": r"mlbs?",
    "ones": r"individuals|ones",
    "thousands": r"thousands?|[x×*]?['’]?1?[,.]?000['’]?s?|[x×*]?(10\^3|10³|1e\+?0?3)",
    "millions": r"millions?|[x×*]?(10\^6|10⁶|1e\+?0?6|1?,?000,?000s?)",
    "billions": r"billions?|[x×*]?(10\^9|10⁹|1e\+?0?9)",
    "mm": r"mm|millimet(re|er)s?",
    "cm": r"cm|centimet(re|er)s?",
    # Metric tons to some, and megatonnes to others.
    UNCLEAR: r"(?-i:Mt|Gg)|hundreds?|cwt|quinta(ls?|les|ux|li)|boxes|[x×*]?10\^[24578]"
    r"|([x×*]?10[036]?|short|long|m(l?n|ill?)?\.?(?= ))(?= ?(t|tonnes|tons|kg|lbs?)\b)",
}
_BEFORE_A_MASS = r"(?= (t|tonn?e?s?|kg)\b)"
_IN_ENGLISH = {
    "t": r"\b(тонн\w*|т|tonnellate|tonnia|tonelada)\b|トン|吨|噸|톤",
    "kg": r"\bкг\b|キログラム|千克|公斤",
    "thousand": r"\b((miles|milliers|milhares|migliaia) d[ei]|mil(?= toneladas)|tusen|tusinde?"
    rf"|tausend|tsd|duizend|tys|тыс\w*|thous)\b\.?|\b(k|th\.?){_BEFORE_A_MASS}|[千천]尾?",
    "million": r"\b(millones|milhões|milioni|millionen|millioner|miljoen|mio|млн)\b\.?( d[ei]\b)?"
    r"|\bmillions de\b|百万尾?",
    "hundreds": r"[万萬]",  # tens of thousands, which are as unclear
}
_ANY_UNIT = "|".join(_SPELLINGS.values())
_UNIT_AT_THE_END = re.compile(
    rf"(([ _.,]+(in|of))?[ _.,]+({_ANY_UNIT})){{1,2}}[ _.]*$", re.IGNORECASE
)
_FOOTNOTE = re.compile(r" ?(?:[*†‡§#¹²³⁰⁴-⁹ᵃ-ᵛ⁽⁾]+|\^+|(?<=\d) ?[(\[]?[a-z][)\]]| [(\[]\d[)\]])$")
# Not Unicode's own folding, which would turn 10³ into 103.
_FROM_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_RATE = re.compile(rf"(?<![^\W_])({_ANY_UNIT})( ?/|[ _.]per[ _.])", re.IGNORECASE)


class Question(InputError):
    """A doubt that the user settles by giving `key` one of the `choices`.

    `doubt` says it without naming the key, for a page that shows the choices in a picker beside
    the `table`.
    """

    def __init__(
        self,
        doubt: str,
        key: str,
        choices: Sequence[str],
        advice: str = "",
        table: Table | None = None,
    ) -> None:
        super().__init__(doubt, key, choices, advice)
        self.doubt, self.key, self.choices, self.advice = doubt, key, tuple(choices), advice
        self.table = table

    def __str__(self) -> str:
        return (
            f"{self.doubt} Set {self.key} to one of {_quoted(self.choices)}. {self.advice}".strip()
        )


def unit_in(text: str) -> str:
    """The one unit that a title or a label names: "" for none, for several, and for a rate."""
    text = _RATE.sub(" ", _translated(_spaced(text[:2000])))
    found = {
        unit
        for unit, spelling in _SPELLINGS.items()
        if re.search(rf"(?<![^\s(\[,;:])({spelling})(?![^\s)\],;:])", text, re.IGNORECASE)
    }
    masses, scales = found & TONNES.keys(), found & FISH.keys()
    if UNCLEAR in found:
        return UNCLEAR
    if len(found) == 2 and masses and scales:
        mass, scale = masses.pop(), scales.pop()
        # "Numbers in thousands, weights in kg" names two units, and "thousand tonnes" one.
        joined = rf"({_SPELLINGS[scale]})( of)? ({_SPELLINGS[mass]})\b"
        joined += rf"|\b({_SPELLINGS[mass]}),? [x×*(]? ?({_SPELLINGS[scale]})"
        if not re.search(joined, text, re.IGNORECASE):
            return ""
        size = TONNES[mass] * FISH[scale]
        return next((unit for unit in TONNES if abs(TONNES[unit] / size - 1) < 1e-9), UNCLEAR)
    return found.pop() if len(found) == 1 else ""


def _translated(text: str) -> str:
    for english, foreign in _IN_ENGLISH.items():
        text = re.sub(foreign, f" {english} ", text, flags=re.IGNORECASE)
    return re.sub(" +", " ", text)


def _spaced(text: str) -> str:
    """`1 000t/year` as `1000 t`."""
    text = re.sub(r"\*?10\*\*-?(?=\d)", " 10^", text.translate(_FROM_FULL_WIDTH))  # as XSA prints
    text = re.sub(r"( ?/ ?|[ _.]per[ _.])(year|yr|y|annum)\b", "", text, flags=re.IGNORECASE)
    return re.sub(r"(?<=00)(?=t\b|ton|kg)", " ", re.sub(r"\b1[ \xa0]000", "1000", text))


def column_unit(table: Table, column: int) -> str:
    """The unit in a column's heading, as in `SSB (kt)` or `SSB_kt`, or in the row of units."""
    heading = _spaced(table.header[column][:200])
    if (end := _UNIT_AT_THE_END.search(heading)) and not _RATE.search(heading):
        heading = f"{heading[: end.start()]} {re.sub(r'[_.]+', ' ', end.group())}"
    unit = unit_in(heading) or unit_in(table.units[column] if table.units else "")
    if unit or _RATE.search(heading):
        return unit
    # Within a name, as in `kg_landed` or `CatchKT`, a lone t or g may be anything.
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[_.]|(?i:(?<=catch)|(?<=landings)|(?<=ssb))", " ", heading)
    return unit if (unit := unit_in(words)) in ("kg", "kt", "lb") else ""


def without_unit(heading: str) -> str:
    """A heading without what stands in brackets, or a unit at its end."""
    return _UNIT_AT_THE_END.sub("", re.sub(r"\(.*\)|\[.*\]", "", _spaced(heading[:200])))


def bare_name(heading: str) -> str:
    """A heading without its unit, its case or its punctuation."""
    return plain_name(without_unit(heading))


def words_in(heading: str) -> str:
    """`TotalCatch_7e` as `total catch 7e`."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", tidy(heading[:200])))
    return " ".join(map(plain_name, words))


def is_rate(heading: str) -> bool:
    """Whether its unit is one such as kg/h."""
    return bool(_RATE.search(_spaced(heading[:200])))


def matching(pattern: str) -> Test:
    return lambda name: bool(re.fullmatch(pattern, name))


def one_of(*names: str) -> Test:
    return lambda name: name in names


def containing(*words: str, but: tuple[str, ...] = ()) -> Test:
    return lambda name: all(w in name for w in words) and not any(w in name for w in but)


def headings(table: Table, columns: list[int] | None = None) -> str:
    chosen = range(len(table.header)) if columns is None else columns
    return _quoted([table.header[column] for column in chosen if table.header[column]])


def _quoted(names: Sequence[str]) -> str:
    return ", ".join(map(shown, names[:20])) + (", ..." if len(names) > 20 else "")


def named_columns(table: Table, text: str, key: str) -> list[int]:
    """The columns that a setting names: `A`, `A,B`, or `A:D` for those two and all between."""
    whole = _exactly(table, text)
    if whole is not None:
        return [whole]
    columns: list[int] = []
    for part in map(str.strip, text.split(",")):
        ends = [end.strip() for end in re.split(r":|\.\.|[-–]", part)]
        found = [_exactly(table, end) for end in ends]
        if len(found) == 2 and found[0] is not None and found[1] is not None:
            columns += range(min(found[0], found[1]), max(found[0], found[1]) + 1)
        else:
            columns.append(table.column(part or text, setting=key))
    if len(set(columns)) < len(columns):
        raise InputError(f"{key} names a column twice.")
    return columns


def _exactly(table: Table, name: str) -> int | None:
    """Ignoring punctuation here would read the run `2:8` as the column `28`."""
    matches = [i for i, heading in enumerate(table.header) if heading.lower() == name.lower()]
    if len(matches) == 1 and name:
        return matches[0]
    return table.find(name) if name.isalnum() else None


def which_column(
    table: Table, what: str, key: str, among: Iterable[int] | None = None, advice: str = ""
) -> InputError:
    """The question to raise, with the columns that hold values as its choices."""
    if not any(table.header):
        return InputError(f"{table.source} needs a header row that names the column of {what}.")
    columns = range(len(table.header)) if among is None else among
    choices = [table.header[c] for c in columns if table.header[c] and is_filled(table, c)]
    if not choices:
        return InputError(f"{table.source} has no column of {what}.")
    doubt = f"{table.source}: it is not clear which column holds the {what}."
    return Question(doubt, key, choices, advice, table)


def not_found(table: Table, what: str, key: str) -> InputError:
    empty = headings(table, [c for c in range(len(table.header)) if not is_filled(table, c)])
    return which_column(table, what, key, advice=f"There are no values in {empty}." * bool(empty))


def columns_named(table: Table, *tests: Test) -> list[int]:
    """The filled columns whose names pass the first test that any name passes."""
    names = [bare_name(heading) for heading in table.header]
    for test in tests:
        if found := [i for i, name in enumerate(names) if test(name) and is_filled(table, i)]:
            return found
    return []


def guessed_column(table: Table, key: str, *tests: Test) -> int | None:
    """The one such column, if there is any."""
    found = columns_named(table, *tests)
    if len(found) > 1:
        doubt = f"{table.source} has several columns that could be meant."
        raise Question(doubt, key, [table.header[column] for column in found], table=table)
    return found[0] if found else None


def is_filled(table: Table, column: int) -> bool:
    return any(not is_missing(row[column]) for row in table.rows)


def counts_rows(table: Table, column: int) -> bool:
    """Whether it runs 1, 2, 3, as the row numbers that R and pandas write do."""
    numbers = [label_number(row[column]) for row in table.rows]
    first = numbers[0] or 0
    return len(numbers) > 2 and numbers == list(range(first, first + len(numbers)))


def other_columns(table: Table, taken: int) -> list[int]:
    """The columns that hold data, leaving out this one and R's nameless row numbers."""
    return [
        column
        for column, heading in enumerate(table.header)
        if column != taken and (heading or column > taken) and is_filled(table, column)
    ]


def year_column(table: Table, name: str = "", among: Iterable[int] = (0,)) -> int | None:
    """The column of this name or one that means year, or else the first `among` to hold years."""
    found = table.find(*filter(None, (name, "year")))
    if found is None:
        found = guessed_column(table, "year_column", one_of("year"), one_of(*_YEAR_NAMES))
    if found is not None:
        return found
    # "Time" may as well be a duration or a part of the year, so its values must show what it is.
    times = [column for column, heading in enumerate(table.header) if bare_name(heading) == "time"]
    return next((column for column in (*times, *among) if _holds_years(table, column)), None)


def _holds_years(table: Table, column: int) -> bool:
    return 2 * sum(is_year(year_in(row[column])) for row in table.rows) > len(table.rows)


def year_in(cell: str) -> float | None:
    """A year, whole or decimal. `2020,500` is no thousands: only one reading is ever a year."""
    cell = without_footnote(cell)
    whole = label_number(cell)
    if whole is not None:
        return whole
    return next((value for value in readings(cell).values() if is_year(value)), None)


def without_footnote(cell: str) -> str:
    """`2019*`, `450¹` or `450 (a)` without its mark."""
    return _FOOTNOTE.sub("", cell) if len(cell) < 60 else cell


def years_down(table: Table) -> Table:
    """The table turned, if its years run across and each of a few rows is a series."""
    across = [column for column, heading in enumerate(table.header) if is_year(year_in(heading))]
    if len(across) < 2 or len(table.rows) >= 200 or year_column(table, among=()) is not None:
        return table
    labels = [list(filter(None, row[: across[0]])) or [""] for row in table.rows]
    names = [f"{name} ({', '.join(more)})" if more else name for name, *more in labels]
    return replace(
        table,
        source=f"{table.source} (turned, so that years are rows)",
        header=("Year", *names),
        rows=[[table.header[column], *(row[column] for row in table.rows)] for column in across],
        row_numbers=[column + 1 for column in across],
        units=(),
    )
