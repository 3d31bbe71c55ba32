"""An assessment's own error as tables: the covariance of its log numbers, and its process error."""

import re

import numpy as np

from engine.basics.errors import InputError
from engine.readers.assessment import Uncertainty, check_size
from engine.readers.cells import is_year, label_number, plain_name
from engine.readers.columns import columns_named, containing, other_columns
from engine.readers.tables import Table
from engine.readers.taf import age_labels

_LARGEST_SD = 5


def is_uncertainty(name: str) -> bool:
    return bool(re.search(r"covariance|processerror", plain_name(name)))


def read_uncertainty(table: Table, name: str) -> Uncertainty:
    side = table.find("age", "ages") or 0
    check_size(table.source, 0, len(table.rows))
    ages, columns = age_labels(table, side), other_columns(table, side)
    if "covariance" not in plain_name(name):
        spreads = columns_named(table, containing("sd")) or columns
        if len(spreads) != 1 or not (table.numbers(spreads[0], negative=False) < _LARGEST_SD).all():
            raise InputError(f"{table.source} must give each age the SD of its log numbers.")
        return Uncertainty(process_error=dict(zip(ages, table.numbers(spreads[0]), strict=True)))
    if [label_number(table.header[column]) for column in columns] != ages:
        raise InputError(f"{table.source} must have the same ages across as down.")
    values = np.column_stack([table.numbers(column) for column in columns])
    if not (abs(values) < _LARGEST_SD**2).all() or not np.allclose(values, values.T, atol=1e-4):
        raise InputError(f"{table.source} is not a covariance of log numbers.")
    years = [int(year) for year in re.findall(r"\d{4}", name) if is_year(int(year))]
    return Uncertainty(tuple(ages), values, years[0] if years else None)
