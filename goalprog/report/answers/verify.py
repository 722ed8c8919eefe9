"""An audit in words, and its passes as files for other solvers."""

import math
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

from goalprog.analysis.audit.findings import Audit, Check, Finding, LevelCheck
from goalprog.engine.export import FORMS, export_pass
from goalprog.engine.reasons import Reason
from goalprog.methods.assignment import Violations
from goalprog.priorities.titles import Titles
from goalprog.progress import Progress
from goalprog.report.answers.analysis import Analysis
from goalprog.report.wording.phrases import broken_rules, goal_list
from goalprog.report.wording.reasons import reason_text
from goalprog.tables.view import View
from goalprog.terms import Terms
from goalprog.words import listing, number

_MOST_FAULTS_NAMED = 3
_CONCLUSIONS = {
    "confirmed": "Every figure follows from the assignment, and every level is proven again.",
    "stable": "Every figure follows from the assignment, which is the stable one.",
    "refuted": "These results are not what they claim to be.",
    "unconfirmed": "Nothing was found to be false, but not every level is proven.",
}
_PASSED = {
    "inputs": "the tables are as they were hashed",
    "assignment": "it is as it was hashed",
    "hard rules": "all are met",
    "stability": "deferred acceptance gives this very assignment",
    "figures": "all follow from the assignment",
}
_FINDINGS = {
    "changed_table": "{table} has changed since the run",
    "changed_settings": "resolved.yaml and summary.json differ on {settings}",
    "changed_assignment": "assignments.csv was changed after the run",
    "unreadable": "{place}: {cause}",
    "violations": "{violations}",
    "broken_in_pass": "pass {number} breaks {rule}",
    "not_stable": "deferred acceptance places {count} {people} otherwise",
    "wrong_length": "{place} has {theirs} entries, and should have {ours}",
    "wrong_figure": "{place} is {theirs}, and should be {ours}",
    "not_reached": "not reached",
    "wrong_best": "its best is given as {stated}, and is {best}",
    "wrong_bound": "its bound is given as {stated}, but an assignment reaches {found}",
    "overspent": "later levels spent {spent}, more than its tolerance",
    "unreachable": "no assignment reaches its best; the most is {bound}",
    "beaten": "another assignment reaches {found}, {lead} more",
    "unclaimed": "the run did not claim a proof, and an assignment reaches {found}, {lead} more",
    "unproven": "{reason}",
    "too_close": "it lies too near the edge of its gap to tell",
    "proven": "proven again",
    "tolerance_wasted": "Level {level} spent more of its tolerance than later levels needed: "
    "another assignment is {lead} better there, and no worse on any level. A new run finds it.",
    "own_reductions": "With {pairs} pairs the plain model is too large for HiGHS alone, so the "
    "levels were proven again with goalprog's own flows and reductions.",
    "first_release": "The run is from goalprog 0.1.0, so its gap is taken as purely relative.",
    "stable_breaks_rules": "As its summary says, this stable assignment breaks a hard rule.",
    "normalised": "The normalised weights are taken as given, and not proven again.",
    "priorities_missing": "{file} was not found, so the priorities are those in resolved.yaml.",
    "priorities_changed": "{file} has changed since the run, which had those in resolved.yaml.",
    "priorities_differ": "The run's priorities differ from {file} on {settings}.",
}


def progress(titles: Titles, line: Check | LevelCheck) -> Progress:
    message = f"{line.verdict:<13}{_subject(line, titles)}: {_detail(line, titles.terms)}"
    return Progress(_subject(line), line.verdict, message)


def present(folder: Path, audit: Audit, titles: Titles) -> Analysis:
    lines: list[Check | LevelCheck] = [*audit.checks, *audit.levels]
    notes = [_sentence(note, titles.terms) for note in audit.notes]
    summary = {
        "verdict": audit.verdict,
        "checks": [
            {"check": c.name, "verdict": c.verdict, "detail": _detail(c, titles.terms)}
            for c in audit.checks
        ],
        "levels": [_level_record(line, titles) for line in audit.levels],
        "notes": notes,
    }
    against = (line for line in lines if line.verdict == audit.verdict != "confirmed")
    stable = audit.verdict == "confirmed" and not audit.levels
    sentences = [
        f"{folder}: {audit.verdict}. {_CONCLUSIONS['stable' if stable else audit.verdict]}"
    ]
    sentences += [
        *(f"{_subject(line, titles)}: {_detail(line, titles.terms)}" for line in against),
        *notes,
    ]
    rows = [[_subject(line), line.verdict, _detail(line, titles.terms)] for line in lines]
    return Analysis(
        summary=summary,
        sentences=sentences,
        tables={"checks": View("Checks", ["check", "verdict", "detail"], rows)},
        shown=[],
        files=lambda: _exports(audit, titles.terms),
    )


def _level_record(line: LevelCheck, titles: Titles) -> dict[str, Any]:
    figures = (line.proof.best, line.proof.bound) if line.proof else (math.nan, math.nan)
    found, bound = (float(value) if math.isfinite(value) else None for value in figures)
    return {
        "level": line.level,
        "goals": list(line.goals),
        "verdict": line.verdict,
        "detail": _detail(line, titles.terms),
        "claimed": line.claimed,
        "found": found,
        "bound": bound,
        "seconds": round(line.proof.seconds, 3) if line.proof else 0,
    }


def _subject(line: Check | LevelCheck, titles: Titles | None = None) -> str:
    if isinstance(line, Check):
        return line.name
    goals = goal_list(line.goals) if titles is None else titles.of_level(line.goals)
    return f"{goals} held hard" if line.level is None else f"level {line.level} ({goals})"


def _detail(line: Check | LevelCheck, terms: Terms) -> str:
    if isinstance(line, LevelCheck):
        return _sentence(line.finding, terms)
    named, more = line.faults[:_MOST_FAULTS_NAMED], len(line.faults[_MOST_FAULTS_NAMED:])
    faults = [*(_sentence(fault, terms) for fault in named), *[f"and {more:,} more"] * bool(more)]
    return "; ".join(faults) or _PASSED[line.name]


def _sentence(finding: Finding, terms: Terms) -> str:
    facts = {name: _shown(fact, terms) for name, fact in finding.facts.items()}
    return terms.fill(_FINDINGS[finding.kind], **facts)


def _shown(fact: object, terms: Terms) -> object:
    match fact:
        case Reason():
            return reason_text(fact)
        case Violations():
            return "; ".join(broken_rules(fact, terms))
        case list():
            return listing(fact)
        case int() | float() | Fraction():
            return number(fact)
    return fact


def _exports(audit: Audit, terms: Terms) -> dict[str, bytes]:
    """The files of each pass as LP and MPS, and columns.csv, which maps variables to pairs."""
    files, key, last = {}, [], 0
    for solved in audit.rounds:
        first, last, start = (
            last + 1,
            last + len(solved.levels),
            solved.formulation.start().encoding,
        )
        for k, form in product(range(first, last + 1), FORMS):
            proof = audit.levels[k - 1].proof
            assert proof is not None
            files[f"pass-{k}.{form}"] = export_pass(start, proof, form).encode()
        instance, pairs = solved.formulation.problem.instance, solved.formulation.pairs
        for j, (person, place) in enumerate(
            zip(pairs.person.tolist(), pairs.place.tolist(), strict=True)
        ):
            key.append(
                [first, last, f"x{j}", instance.people.ids[person], instance.places.id_at(place)]
            )
    header = ["first_pass", "last_pass", "column", terms.key("person"), terms.key("place")]
    return files and files | {"columns.csv": View("Columns", header, key).csv()}
