"""Queries over sets and the tables of a store, as data frames."""

from __future__ import annotations

import decimal
import importlib
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from . import _native
from ._field import name_of


def _is_big(value: object) -> bool:
    if isinstance(value, list):
        return any(map(_is_big, value))
    return isinstance(value, int) and not -(2**63) <= value < 2**63


def _digits(value: Any) -> Any:
    if isinstance(value, list):
        return [_digits(entry) for entry in value]
    # `str` refuses an integer of more than 4,300 digits.
    return None if value is None else str(decimal.Decimal(value))


class ExactColumn:
    """A column with integers past 64 bits, or with gaps, which floating point would spoil.

    pandas takes its entries as Python's objects. Polars takes long integers as decimal strings; it would
    not ask for those if this were a `Sequence`.
    """

    def __init__(self, values: list[Any]) -> None:
        self._values = values

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._values)

    def __getitem__(self, index: Any) -> Any:
        return self._values[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence | ExactColumn) and self._values == list(other)

    def __repr__(self) -> str:
        return f"ExactColumn({self._for_arrow()})"

    def __array__(self, dtype: object = None, copy: object = None) -> Any:
        array = importlib.import_module("numpy").empty(len(self), dtype=object)
        for index, value in enumerate(self._values):
            array[index] = value
        return array

    def _for_arrow(self) -> list[Any]:
        return _digits(self._values) if _is_big(self._values) else self._values

    def __arrow_c_stream__(self, requested_schema: object = None) -> Any:
        series = importlib.import_module("polars").Series(self._for_arrow())
        return series.__arrow_c_stream__(requested_schema)


class Frame(dict[str, list[Any] | ExactColumn]):
    """Columns by name. `pandas.DataFrame(frame)` and `polars.DataFrame(frame)` lose nothing.

    An integer is an `int`, a list of integers a `list`, and what is not determined is `None`.
    """

    @classmethod
    def of(cls, columns: Iterable[Sequence[Any]]) -> Frame:
        """The frame of some pairs of a name and a list."""
        frame = cls()
        for name, values in columns:
            is_fragile = None in values or _is_big(values)
            frame[name] = ExactColumn(values) if is_fragile else values
        return frame

    def rows(self) -> list[dict[str, Any]]:
        """One dictionary for each row."""
        return [dict(zip(self, row, strict=True)) for row in zip(*self.values(), strict=True)]

    def to_pandas(self) -> Any:
        """A data frame of pandas."""
        return importlib.import_module("pandas").DataFrame(self)

    def to_polars(self) -> Any:
        """A data frame of Polars."""
        return importlib.import_module("polars").DataFrame(self)


def _text(value: object) -> str:
    """A number, a string, a range or a collection of these, as the command line writes it."""
    if isinstance(value, range) and value.step == 1:
        return f"{value.start}..{value.stop - 1}"
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(_text, value))
    return str(value)


def _words(options: dict[str, object]) -> list[str]:
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif value is not None and value is not False:
            words.append(f"{flag}={name_of(value) if name == 'field' else _text(value)}")
    return words


def query(command: str, members: object = None, /, **options: object) -> Frame:
    """The rows of any query of the command line, whose options are keywords here.

    A set is a number, a string such as `"3..100"`, a range or a list.

    >>> query("lambda", disc=range(-8, 0), p=13)["lambda"]
    [2, 1, 0, 0]
    """
    last = [] if members is None else ["--", _text(members)]
    return Frame.of(_native.columns([command.replace("_", "-"), *_words(options), *last]))


def table(
    name: str,
    out: str | os.PathLike[str] = ".",
    where: str | Iterable[str] = (),
    **options: object,
) -> Frame:
    """A table of the store under the folder `out`.

    `where` holds conditions such as `"lambda>=3"`. The other options of `export` are keywords:
    `columns`, `sort`, `count_by` and `profile`.
    """
    conditions = [f"--where={own}" for own in ([where] if isinstance(where, str) else where)]
    words = ["export", name, f"--out={os.fspath(out)}", *conditions, *_words(options)]
    return Frame.of(_native.columns(words))
