"""What the package raises and warns."""

import difflib
import warnings
from collections.abc import Iterable
from pathlib import Path
from types import FrameType


class ZooError(Exception):
    """A request that was refused. The message names the cause."""


class UnsupportedError(ZooError):
    """The model is valid, but uses a feature that the method or engine does not handle."""


class SolverError(ZooError):
    """A numerical method failed. The model stays usable."""


class ZooWarning(UserWarning):
    """Part of the input was not used, or a result needs a caveat."""


class AccuracyWarning(ZooWarning):
    """A result may be less accurate than was asked for."""


def unknown(what: str, name: object, known: Iterable[str], where: str = "") -> ZooError:
    """The error for a name that does not exist, with the nearest ones that do."""
    names = list(dict.fromkeys(known))
    folded = str(name).casefold()
    close = difflib.get_close_matches(folded, [n.casefold() for n in names], n=4, cutoff=0.5)
    near = list(dict.fromkeys(n for c in close for n in names if n.casefold() == c))
    if near:
        hint = f"did you mean {listing(near, 'or')}?"
    else:
        hint = f"the choices are {listing(names)}" if names else "there are none"
    return ZooError(f"{where + ': ' if where else ''}unknown {what} {name!r}; {hint}")


def listing(names: Iterable[str], word: str = "and", most: int = 16) -> str:
    """'a, b and c', cut short when it is long."""
    items = list(names)
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else "".join(items)


def warn(message: str, category: type[ZooWarning] = ZooWarning) -> None:
    """Warn, pointing at the first caller outside this package."""
    import inspect

    package = str(Path(__file__).parent)
    frame: FrameType | None = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
