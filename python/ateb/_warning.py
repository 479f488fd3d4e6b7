"""Warnings that point to the user's line."""

import sys
import warnings
from types import FrameType


def warn(text: str) -> None:
    """Python shows a warning once for each line, so one that named a line of ateb would not come again."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == "ateb":
        frame = frame.f_back
        level += 1
    warnings.warn(text, stacklevel=level)
