"""Small tables, typed out, as the files of a piece of advice."""

from engine.readers.files import File


def series(values, name="index", last=2021):
    rows = [f"{last - back},{value}" for back, value in enumerate(reversed(values))]
    return "\n".join([f"year,{name}", *reversed(rows)])


def files(index, catch, lengths):
    index = index if isinstance(index, str) else series(index)
    others = (("catch.csv", catch), ("lengths.csv", lengths))
    return [File("index.csv", index.encode())], *(t and File(n, t.encode()) for n, t in others)
