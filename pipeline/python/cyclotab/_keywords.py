"""The keywords that bound a question or choose its method."""

import operator
from typing import SupportsFloat, SupportsIndex, TypeAlias

Effort: TypeAlias = SupportsIndex | float | None
Seconds: TypeAlias = SupportsFloat | None


class Keywords:
    """The options of one question, in the form that the native functions read."""

    def __init__(
        self,
        effort: Effort = None,
        seconds: Seconds = None,
        method: str | None = None,
        prove: bool = False,
    ) -> None:
        # An effort is large, and is most often written as a float, such as 1e9.
        if isinstance(effort, float):
            if not effort.is_integer():
                raise ValueError(f"the effort {effort} is no whole number")
            effort = int(effort)
        self.effort: int | None = None if effort is None else operator.index(effort)
        self.seconds: float | None = None if seconds is None else float(seconds)
        self.method: str | None = method
        self.prove: bool = bool(prove)
