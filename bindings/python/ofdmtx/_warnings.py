"""Warnings, which point at the user's own line."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class UnconfirmedTableWarning(UserWarning):
    """A result rests on a table that no good source confirms."""


def warn(
    lines: Iterable[str], category: type[Warning] = UnconfirmedTableWarning
) -> None:
    """Give a warning for each line."""
    for line in lines:
        caller: FrameType | None = sys._getframe()
        level = 1
        while caller and caller.f_globals.get("__package__") == __package__:
            caller, level = caller.f_back, level + 1
        warnings.warn(line, category, stacklevel=level)
