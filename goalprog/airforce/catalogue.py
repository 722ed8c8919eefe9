# ruff: noqa: E501 - a field reads best on one line
"""The degrees and career fields of the synthetic classes.

The AFSC and CIP codes are real. Every count, share and tier here is invented: plausible, and
arranged to give the difficulties that the thesis reports of its own unpublished class.
"""

from typing import NamedTuple

CLASS_SIZE = 1923


class Degree(NamedTuple):
    cip: str
    holders: int
    """How many cadets hold this degree in a class of CLASS_SIZE."""
    usafa: float
    """The share of its holders who come from the Academy."""
    stem: bool


DEGREES = {
    "aerospace": Degree("14.0201", 92, 0.36, True),
    "astronautical": Degree("14.0202", 30, 0.60, True),
    "architecture": Degree("04.0201", 16, 0.00, False),
    "civil": Degree("14.0801", 70, 0.15, True),
    "computer_eng": Degree("14.0901", 44, 0.20, True),
    "electrical": Degree("14.1001", 28, 0.18, True),
    "electrical_tech": Degree("15.0303", 14, 0.00, True),
    "environmental": Degree("14.1401", 15, 0.25, True),
    "mechanical": Degree("14.1901", 98, 0.22, True),
    "industrial": Degree("14.3501", 26, 0.05, True),
    "systems": Degree("14.2701", 42, 0.60, True),
    "computing": Degree("11.0701", 128, 0.20, True),
    "information": Degree("11.0103", 66, 0.02, True),
    "mathematics": Degree("27.0101", 58, 0.24, True),
    "operations": Degree("14.3701", 34, 0.70, True),
    "physics": Degree("40.0801", 44, 0.26, True),
    "chemistry": Degree("40.0501", 30, 0.26, True),
    "meteorology": Degree("40.0404", 32, 0.20, True),
    "biology": Degree("26.0101", 132, 0.22, True),
    "management": Degree("52.0201", 138, 0.30, False),
    "finance": Degree("52.0801", 62, 0.00, False),
    "supply_chain": Degree("52.0203", 34, 0.00, False),
    "economics": Degree("45.0601", 74, 0.34, False),
    "psychology": Degree("42.0101", 102, 0.22, False),
    "politics": Degree("45.1001", 142, 0.18, False),
    "history": Degree("54.0101", 124, 0.22, False),
    "languages": Degree("16.0101", 62, 0.26, False),
    "criminology": Degree("43.0104", 88, 0.02, False),
    "communication": Degree("09.0101", 52, 0.02, False),
    "aviation": Degree("49.0101", 46, 0.00, False),
}

_ENGINEERING = "aerospace astronautical computer_eng environmental mechanical industrial systems"
_BUSINESS = "management finance supply_chain economics"


class CareerField(NamedTuple):
    code: str
    target: int
    overclass: float | None
    appeal: float
    mandatory: str
    desired: str = ""
    open: bool = False
    """Whether every degree that is not mandatory or desired is permitted."""
    mandatory_min: float | None = 1.0
    desired_min: float | None = None
    desired_max: float | None = None
    permitted_max: float | None = None
    usafa_limited: bool = False


# fmt: off
FIELDS = (
    CareerField("14N", 160, 1.1, 21.7, "mathematics physics politics languages computing", "psychology criminology biology communication", True, 0.85, None, 0.15, 0.05),
    CareerField("17D", 140, 1.1, 4.7, "computing computer_eng information mathematics", f"{_ENGINEERING} physics electrical_tech", True, 0.85, 0.1, None, 0.05),
    CareerField("13N", 120, 1.05, 1.1, f"{_ENGINEERING} physics mathematics chemistry", "", True, 0.3, None, None, 0.7),
    CareerField("63A", 92, 1.1, 12.3, f"{_ENGINEERING} operations economics mathematics", "management finance supply_chain", True, 0.4, 0.5, None, 0.1),
    CareerField("21A", 74, 1.15, 3.8, "", f"{_ENGINEERING} supply_chain", True, None, 0.8, None, 0.2),
    CareerField("62EXE", 85, 1.0, 9.5, "electrical"),
    CareerField("38F", 70, 1.15, 4.2, "mathematics operations industrial management", "psychology economics finance communication", True, 0.25, 0.5, None, 0.25),
    CareerField("13S", 68, 1.1, 9.5, "astronautical aerospace physics mathematics systems", "mechanical computing computer_eng chemistry meteorology", True, 0.4, 0.4, None, 0.2),
    CareerField("21R", 60, 1.15, 4.7, "", f"{_BUSINESS} industrial operations", True, None, 0.8, None, 0.2),
    CareerField("64P", 56, 1.15, 7.0, "", f"{_BUSINESS} politics", True, None, 0.8, None, 0.2),
    CareerField("62EXG", 54, 1.15, 5.8, _ENGINEERING),
    CareerField("32EXG", 52, 1.0, 7.0, "civil"),
    CareerField("31P", 44, 1.15, 1.9, "", "criminology psychology politics", True, None, 0.7, None, 0.3),
    CareerField("65F", 42, 1.15, 2.3, "finance economics", "management mathematics operations", True, 0.3, 0.5, None, 0.2),
    CareerField("15A", 40, 1.25, 9.5, "operations mathematics", "industrial economics systems computing", False, 0.65, None, 0.35),
    CareerField("17S", 32, 1.25, 7.0, "computing computer_eng", "information mathematics", False, 0.8, None, 0.2),
    CareerField("21M", 26, 1.2, 0.6, "", f"{_ENGINEERING} management supply_chain", True, None, 0.6, None, 0.4),
    CareerField("15W", 25, 1.1, 4.7, "meteorology"),
    CareerField("35P", 22, 1.2, 7.0, "communication", "politics languages history", True, 0.6, 0.2, None, 0.2, True),
    CareerField("32EXC", 22, 1.0, 7.0, "civil"),
    CareerField("13M", 20, 1.2, 1.3, "", "aviation management", True, None, 0.7, None, 0.3, True),
    CareerField("62EXC", 20, 1.2, 5.8, "computer_eng"),
    CareerField("62EXA", 19, 1.25, 12.3, "aerospace"),
    CareerField("62EXH", 19, 1.25, 8.2, "mechanical"),
    CareerField("71S", 16, 1.25, 21.7, "", "criminology languages psychology computing", True, None, 0.6, None, 0.4),
    CareerField("61D", 14, 1.25, 7.0, "physics"),
    CareerField("19Z", 13, 1.2, 9.5, "", "languages history politics biology", True, None),
    CareerField("62EXB", 12, 1.25, 12.3, "astronautical"),
    CareerField("41A", 11, None, 1.0, "management finance", "biology economics psychology", True, 0.5, 0.2, None, 0.3, True),
    CareerField("14F", 9, None, 9.5, "psychology", "communication politics languages", True, 0.6, 0.2, None, 0.2),
    CareerField("62EXI", 8, 1.25, 3.6, "industrial systems"),
    CareerField("62EXS", 8, 1.25, 3.6, "systems"),
    CareerField("65W", 7, None, 0.4, "economics mathematics operations", "finance management", True, 0.5, 0.3, None, 0.2),
    CareerField("32EXE", 6, 1.0, 4.7, "electrical_tech", usafa_limited=True),
    CareerField("61B", 6, 1.35, 1.8, "psychology", "biology", True, 0.8, 0.1, None, 0.1),
    CareerField("61C", 5, 1.4, 4.7, "chemistry"),
    CareerField("13H", 5, None, 0.6, "biology", "chemistry psychology", True, 0.6, 0.2, None, 0.2, True),
    CareerField("43E", 5, 1.2, 1.8, "environmental chemistry", "biology", True, 0.6, None, None, 0.2, True),
    CareerField("32EXA", 4, 1.25, 9.5, "architecture", usafa_limited=True),
    CareerField("32EXJ", 4, 1.25, 4.7, "environmental"),
    CareerField("32EXF", 4, 1.0, 0.0, "mechanical"),
    CareerField("43H", 4, 1.25, 1.0, "biology", usafa_limited=True),
    CareerField("62EXF", 3, 1.35, 2.6, "aerospace mechanical"),
    CareerField("43T", 2, 1.5, 0.7, "biology chemistry", usafa_limited=True),
)
# fmt: on
