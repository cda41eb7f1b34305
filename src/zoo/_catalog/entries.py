"""What `paper.toml` says, as plain values.

`schema` checks a user's file first. The tests do that for the built-in ones, so that loading those
need not import pydantic, which would take a seventh of a new process's first simulation.
"""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Citation:
    authors: list[str]
    title: str
    venue: str = ""
    year: int | None = None
    doi: str = ""

    @property
    def text(self) -> str:
        year = f"({self.year})" if self.year else ""
        parts = [", ".join(self.authors), self.title, f"{self.venue} {year}".strip()]
        sentences = " ".join(f"{part.rstrip('.')}." for part in parts if part)
        return f"{sentences} doi:{self.doi}" if self.doi else sentences


@dataclass(frozen=True)
class ScenarioEntry:
    settings: dict[str, Any] = field(default_factory=dict)
    """Fields of a `Scenario`."""
    title: str = ""
    values: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class ModelEntry:
    settings: dict[str, Any]
    title: str
    scenarios: dict[str, ScenarioEntry]
    file: str | None = None
    base: str | None = None
    remove: list[str] = field(default_factory=list)
    equations: str = ""
    notes: list[str] = field(default_factory=list)


def model_entry(table: dict[str, Any]) -> ModelEntry:
    settings, rest = _split(table)
    scenarios = {name: _scenario(entry) for name, entry in rest.pop("scenarios", {}).items()}
    return ModelEntry(settings, scenarios=scenarios, **rest)


def _scenario(table: dict[str, Any]) -> ScenarioEntry:
    settings, rest = _split(table)
    values = {id_: float(x) for id_, x in rest.pop("values", {}).items()}
    return ScenarioEntry(settings, values=values, **rest)


def _split(table: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    kinds = {"end": float, "points": int, "rtol": float, "atol": float, "ours": str}
    settings = {key: kinds[key](value) for key, value in table.items() if key in kinds}
    return settings, {key: value for key, value in table.items() if key not in kinds}
