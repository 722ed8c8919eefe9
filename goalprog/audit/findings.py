"""What an audit finds."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

Verdict: TypeAlias = Literal["confirmed", "refuted", "unconfirmed"]


class Check(NamedTuple):
    """One of the checks that need no solver."""

    check: str
    verdict: Verdict
    detail: str

    @property
    def subject(self) -> str:
        return self.check


class LevelCheck(NamedTuple):
    level: int | None
    """Its place among the summary's levels. None for a tiered relaxation that was not needed."""
    goals: tuple[str, ...]
    verdict: Verdict
    detail: str
    claimed: float
    found: float | None = None
    bound: float | None = None
    seconds: float = 0

    @property
    def subject(self) -> str:
        goals = "all goals" if len(self.goals) > 4 else ", ".join(self.goals)
        return f"{goals} held hard" if self.level is None else f"level {self.level} ({goals})"


@dataclass(frozen=True)
class Audit:
    checks: list[Check]
    levels: list[LevelCheck]
    notes: list[str]

    @property
    def verdict(self) -> Verdict:
        verdicts = {check.verdict for check in self.checks} | {own.verdict for own in self.levels}
        if "refuted" in verdicts:
            return "refuted"
        return "unconfirmed" if "unconfirmed" in verdicts else "confirmed"

    def objections(self) -> list[str]:
        """The findings on which a verdict other than `confirmed` rests."""
        lines: list[Check | LevelCheck] = [*self.checks, *self.levels]
        against = (line for line in lines if line.verdict == self.verdict != "confirmed")
        return [f"{line.subject}: {line.detail}" for line in against]

    def summary(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "checks": [check._asdict() for check in self.checks],
            "levels": [level._asdict() for level in self.levels],
            "notes": self.notes,
        }
