"""What the columns of an assessor's table hold, as far as their headings tell."""

import re
from enum import Enum, auto

from engine.advice.yearly import holds_numbers
from engine.readers.columns import column_unit, is_rate, other_columns, without_unit, words_in
from engine.readers.tables import Table


class Kind(Enum):
    INDEX = auto()
    EFFORT = auto()
    ERROR = auto()
    CATCH = auto()
    LANDINGS = auto()
    DISCARDS = auto()
    # Another part of the catch, such as bycatch.
    PART = auto()
    TOTAL = auto()
    ADVICE = auto()
    ADVISED_LANDINGS = auto()
    TAC = auto()
    # Known to be none of these.
    OTHER = auto()
    UNKNOWN = auto()


CAUGHT = (Kind.CATCH, Kind.LANDINGS, Kind.DISCARDS, Kind.PART, Kind.TOTAL)
WEIGHED = (*CAUGHT, Kind.ADVICE, Kind.ADVISED_LANDINGS, Kind.TAC)

_CATCH = r"catch(es)?|removals|yield|caton|obs ?c|captur[ae]s?|fangst|vangst"
_LANDINGS = r"landings?|landed|wanted catch(es)?|desembarques|debarquements"
_ERROR = (
    r"\b(cv|s[de]|sdev|stdev|std|var|variance|error|low(er)?|high|upper|lo|hi|lwr|upr|[lu]?c[il]"
    r"|min|max|(cv|s[de])log|logs[de])\d*\b"
)
# The first that fits a heading's words decides.
_KINDS = (
    (Kind.OTHER, r"(?=.*advi).*(discard|unwanted|change|basis)|advi\w* ?year|^year.*advi"),
    (Kind.OTHER, r"discard.*(rat[ei]|prop|perc)"),
    (Kind.ADVISED_LANDINGS, rf"(?=.*advi).*\b({_LANDINGS})|advi\w*landing"),
    (Kind.ADVICE, r"advi|recomm?[ae]nd|\b(avis|consejo|conselho|(kvote)?ra[a]?d|empfehlung)\b"),
    (Kind.OTHER, r"categ|surviv|recruit|harvest|pressure|mortality|^f\b|\b(fbar|length|temp\w*)\b"),
    (Kind.TAC, r"\btacs?\b|quota"),
    (Kind.ERROR, rf"\bcv\b|^(?!.*({_CATCH}|{_LANDINGS}|discard)).*{_ERROR}"),
    # The rules need amounts, on their own scale.
    (Kind.OTHER, r"\b(log(10)?|ln)(\b(?! ?book)|cpue|index|catch)|anomal|cumul|\b(sst|depth)\b"),
    (
        Kind.OTHER,
        rf"({_CATCH}|{_LANDINGS}) value|\b(price|revenue|eur(os?)?|usd|gbp|[dns][eko]k)\b",
    ),
    (Kind.INDEX, r"ind(ex|ice)|\bidx|[cln]pue|catch ?rate|\bper (?!y)|survey|\bobs ?i\b"),
    (Kind.INDEX, r"\bp[oa]r uni"),
    (Kind.EFFORT, r"esfuerzo|esforco|sforzo|aufwand|in[nd]sats|inspanning|\bstations\b"),
    (Kind.EFFORT, r"effort|\b(n ?)?(hours|\w*days|trips|boats|vessels|hauls|hooks|obs ?e)\b"),
    (Kind.CATCH, r"^(total )?catch(es)? .*(incl|landings.*discards)"),
    (Kind.DISCARDS, r"discard|unwanted|descartes|rejets|utkast|udsmid|rejeicoes"),
    (Kind.PART, r"by ?catch|recreation|angl(ing|ers)|\b(bms|ibc)\b|unalloc|(un|mis)reported"),
    (Kind.LANDINGS, _LANDINGS),
    (Kind.CATCH, _CATCH),
    (Kind.INDEX, r"biomass|\b[st]sb|abundance|stock ?size|density"),
    (Kind.TOTAL, r"^(grand )?(total|sum)$"),
)
_WHOLE = r"total|tot|all|ices|wg|international|annual|estimate[ds]?|observed|weight|of"


def kinds_of(table: Table, year: int) -> dict[int, Kind]:
    """The kind of each column of numbers. A catch that cannot be read is not passed over."""
    columns = [
        column
        for column in other_columns(table, year)
        if holds_numbers(table, column) or names_the_whole(table, column)
    ]
    return {column: kind_of(table.header[column]) for column in columns}


def kind_of(heading: str) -> Kind:
    for words in (words_in(heading), words_in(without_unit(heading))):
        kind = next((kind for kind, pattern in _KINDS if re.search(pattern, words)), None)
        if kind:
            break
    if kind in (*CAUGHT, Kind.EFFORT, None) and is_rate(heading):
        return Kind.INDEX
    not_a_weight = kind in WEIGHED and re.search("[%€$£]", heading)
    return Kind.OTHER if not_a_weight else kind or Kind.UNKNOWN


def of_kind(kinds: dict[int, Kind], *wanted: Kind) -> list[int]:
    return [column for column, kind in kinds.items() if kind in wanted]


def names_the_whole(table: Table, column: int) -> bool:
    """`Total catch (t)` and `ICES landings` do. `Catch (Spain)` may be a part."""
    heading = table.header[column]
    words = words_in(without_unit(heading) if column_unit(table, column) else heading)
    return bool(re.fullmatch(rf"(({_WHOLE}) ?)*({_CATCH}|{_LANDINGS})( ?({_WHOLE}))*", words))
