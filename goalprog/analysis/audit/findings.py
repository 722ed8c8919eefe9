"""What an audit finds."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from goalprog.engine.levels import Pass
from goalprog.methods.replay import Round

Verdict: TypeAlias = Literal["confirmed", "refuted", "unconfirmed"]


class Finding:
    """One finding of an audit: its kind, and the values that fill in its message."""

    def __init__(self, kind: str, **facts: Any) -> None:
        self.kind, self.facts = kind, facts


class Check(NamedTuple):
    """One of the checks that need no solver."""

    name: Literal["inputs", "assignment", "hard rules", "stability", "figures"]
    faults: list[Finding]

    @property
    def verdict(self) -> Verdict:
        return "refuted" if self.faults else "confirmed"


class LevelCheck(NamedTuple):
    level: int | None
    """The level's number in the summary. None for a first-round relaxation that was not needed."""
    goals: tuple[str, ...]
    verdict: Verdict
    finding: Finding
    claimed: float
    proof: Pass | None = None


@dataclass(frozen=True)
class Audit:
    checks: list[Check]
    levels: list[LevelCheck]
    notes: list[Finding] = field(default_factory=list)
    rounds: list[Round] = field(default_factory=list)
    """The models in which the levels were solved again. Empty if none were."""

    @property
    def verdict(self) -> Verdict:
        verdicts = {check.verdict for check in self.checks} | {
            level.verdict for level in self.levels
        }
        if "refuted" in verdicts:
            return "refuted"
        return "unconfirmed" if "unconfirmed" in verdicts else "confirmed"
