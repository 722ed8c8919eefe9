"""Tiny allocations with every kind of rule, and their meaning restated from the manual alone."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import chain, combinations, product

import pandas as pd
from hypothesis import strategies as st

import goalprog as gp
from tests.cases import one_of

KINDS = {
    **{"cap": gp.Cap, "min_size": gp.MinSize, "open": gp.Open, "clash": gp.Clash},
    **{"together": gp.Together, "apart": gp.Apart, "stability": gp.Stability},
    **{"placed": gp.Placed, "choices": gp.Choices, "guarantee": gp.Guarantee, "target": gp.Target},
}
CUSTOM = {
    "load": {"count": {}, "per": "teacher", "at_most": 2},
    "quota": {"count": {"field": "x"}, "at_most": 1},
    "credits": {"total": "credits", "per": "person", "at_least": 3},
}


@dataclass(frozen=True)
class Allocation:
    people: list
    places: list
    rank: dict
    place_rank: dict
    each: str
    requires: bool
    goals: dict
    levels: list

    def inputs(self, **settings):
        def long(table):
            return pd.DataFrame(
                [(*pair, k) for pair, k in table.items()], columns=["person", "place", "rank"]
            )

        cohort = gp.read_cohort(
            people=pd.DataFrame(self.people),
            places=pd.DataFrame(self.places),
            pairs={"rank": long(self.rank), "place_rank": long(self.place_rank)},
        )
        goals = [
            gp.Custom(name=name, **CUSTOM[name], **options)
            if name in CUSTOM
            else KINDS[name](**options)
            for name, options in self.goals.items()
        ]
        each = {
            "one": None,
            "exact": {"column": "most"},
            "range": {"at_least": {"column": "least"}, "at_most": {"column": "most"}},
        }[self.each]
        requires = {"field": "open_to"} if self.requires else {}
        return cohort, gp.Priorities(
            goals=goals,
            levels=self.levels,
            places_each=each,
            requires=requires,
            eligible="listed",
            **settings,
        )

    # What may be

    def bounds(self, who):
        return {"one": (1, 1), "exact": (who["most"],) * 2, "range": (who["least"], who["most"])}[
            self.each
        ]

    def is_eligible(self, who, place):
        is_open = not (self.requires and place["open_to"]) or who["field"] in place[
            "open_to"
        ].split("; ")
        return is_open and (
            (who["person"], place["place"]) in self.rank or who["assigned"] == place["place"]
        )

    def assignments(self):
        """Every assignment within the hard rules, as a set of (person, place)."""

        def options(who):
            least, most = self.bounds(who)
            open_to = [place["place"] for place in self.places if self.is_eligible(who, place)]
            for size in range(0 if "placed" in self.goals else least, most + 1):
                for chosen in combinations(open_to, size):
                    if who["assigned"] in ("", *chosen):
                        yield [(who["person"], place) for place in chosen]

        every = (frozenset(chain(*parts)) for parts in product(*map(options, self.people)))
        hard = [name for name, given in self.goals.items() if given.get("hard")]
        return [pairs for pairs in every if not any(any(self.misses(name, pairs)) for name in hard)]

    # What each goal misses, row by row

    def misses(self, name, pairs):
        given, counts = self.goals[name], Counter(place for _, place in pairs)
        where = [it for it in self.places if it["place"] in given.get("places", [it["place"]])]
        theirs = {
            who["person"]: [it for it in where if (who["person"], it["place"]) in pairs]
            for who in self.people
        }
        groups = [[theirs[who["person"]] for who in self.people if who["group"] == g] for g in "gh"]
        match name:
            case "cap":
                return [max(counts[it["place"]] - it["cap"], 0) for it in where]
            case "target":
                return [max(it["target"] - counts[it["place"]], 0) for it in where]
            case "min_size":
                return [
                    max(it["min_size"] - counts[it["place"]], 0)
                    for it in where
                    if counts[it["place"]]
                ]
            case "open":
                by = Counter(
                    it["teacher"] if "per" in given else "" for it in where if counts[it["place"]]
                )
                if "at_least" in given:
                    return [max(given["at_least"] - by.total(), 0)]
                return [max(count - given["at_most"], 0) for count in by.values()]
            case "together":
                return [any(places != group[0] for places in group) for group in groups]
            case "apart":
                taken = [[it["place"] for places in group for it in places] for group in groups]
                return [len(every) - len(set(every)) for every in taken]
            case "clash":
                return [
                    any(clash(a, b, given) for a, b in combinations(it, 2))
                    for it in theirs.values()
                ]
            case "stability":
                among = (who for who in self.people if "people" not in given or who["field"] == "x")
                return [any(self.blocks(who, it, pairs) for it in where) for who in among]
            case "placed":
                return [
                    max(self.bounds(who)[0] - len(theirs[who["person"]]), 0) for who in self.people
                ]
            case "guarantee":
                return [
                    all(self.rank.get((who, it["place"])) != 1 for it in got)
                    for who, got in theirs.items()
                ]
            case "credits":
                return [max(3 - sum(it["credits"] for it in got), 0) for got in theirs.values()]
        return [max(len(pairs & members) - seats, 0) for members, seats in self.limit_sets(name)]

    def limit_sets(self, name):
        def pairs(who, places):
            return {(p["person"], it["place"]) for p in who for it in places}

        if name == "load":
            return [
                (pairs(self.people, [it for it in self.places if it["teacher"] == t]), 2)
                for t in "ST"
            ]
        if name == "quota":
            return [
                (pairs([p for p in self.people if p["field"] == "x"], [it]), 1)
                for it in self.places
            ]
        return [(pairs(self.people, [it]), it["cap"]) for it in self.places]

    def blocks(self, who, place, pairs):
        wanted, pins = (
            (who["person"], place["place"]),
            {(p["person"], p["assigned"]) for p in self.people},
        )
        if wanted in pairs or wanted not in self.rank or not self.is_eligible(who, place):
            return False
        own = {pair for pair in pairs if pair[0] == who["person"]}
        to_give_up = [
            pair for pair in own - pins if self.rank.get(pair, math.inf) > self.rank[wanted]
        ]
        names = [
            "cap",
            *(name for name in ("load", "quota") if self.goals.get(name, {}).get("hard")),
        ]

        def admits(members, seats, given_up):
            holders = pairs & members
            is_a_swap = given_up in holders and self.place_rank[given_up] >= self.place_rank[wanted]
            has_lower = any(
                self.place_rank[pair] > self.place_rank[wanted] for pair in holders - pins
            )
            return wanted not in members or len(holders) < seats or is_a_swap or has_lower

        return any(
            all(admits(*limit, given_up) for name in names for limit in self.limit_sets(name))
            for given_up in to_give_up + [None] * (len(own) < self.bounds(who)[1])
        )

    def blocking(self, pairs):
        return sum(any(self.blocks(who, it, pairs) for it in self.places) for who in self.people)

    def values(self, pairs):
        """The value of each level, with a step for each rank that anyone gives."""
        found = []
        for level in self.levels:
            if level == ["choices"]:
                tops = sorted(
                    set(self.rank.values()), reverse=self.goals["choices"]["order"] == "worst_first"
                )
                found += [
                    sum(self.rank.get(pair, math.inf) <= top for pair in pairs) for top in tops
                ]
            else:
                found.append(-sum(self.cost(name, pairs) for name in level))
        return found

    def cost(self, name, pairs):
        given, misses = self.goals[name], self.misses(name, pairs)
        return given.get("penalty", 1) * (
            max(misses, default=0) if given.get("minimax") else sum(misses)
        )


def clash(one, other, given):
    if "same" in given and one["teacher"] == other["teacher"]:
        return True
    on_one_day = set(one["days"].split()) & set(other["days"].split())
    return bool(
        "start" in given
        and on_one_day
        and one["start"] < other["end"]
        and other["start"] < one["end"]
    )


def pairs_of(result):
    return frozenset(
        (who, place)
        for who, place in result.assignments.iloc[:, :2].values
        if place and place == place
    )


TIMES = {"days": "days", "start": "start", "end": "end"}
OPTIONS = {
    "min_size": [{}],
    "open": [{"at_most": 2}, {"at_most": 1, "per": "teacher"}, {"at_least": 3}],
    "together": [{"column": "group"}, {"column": "group", "places": ["A", "B"]}],
    "apart": [{"column": "group"}, {"column": "group", "places": ["A", "C"]}],
    "clash": [TIMES, {"same": "teacher"}, {"same": "teacher", **TIMES}],
    "stability": [{}, {}, {"people": {"field": "x"}}, {"places": ["A", "B"]}],
    "guarantee": [{"choice": 1}],
    "target": [{}],
    "load": [{}],
    "quota": [{}],
    "credits": [{}, {"minimax": True}],
}


@st.composite
def allocations(draw, among=tuple(OPTIONS), always=(), hard=None):
    names, each = "ABCD"[: draw(st.integers(3, 4))], draw(one_of("one", "exact", "range"))
    places = [
        {
            **{"place": name, "cap": draw(one_of(2, 1, 3, 0)), "min_size": draw(one_of(2, 1, 3))},
            **{
                "target": draw(one_of(1, 2)),
                "teacher": draw(one_of("S", "T")),
                "credits": draw(one_of(1, 2, 3)),
            },
            "days": draw(one_of("Mon Wed", "Mon", "Tue")),
            **dict(zip(("start", "end"), draw(one_of((9, 11), (10, 12), (11, 12))), strict=True)),
            "open_to": draw(one_of("", "x; y", "x")),
        }
        for name in names
    ]
    people, rank = [], {}
    for number in range(draw(st.integers(2, 5 if each == "one" else 3))):
        least, most = draw(one_of((1, 2), (0, 2), (2, 2), (1, 1), (0, 1), (1, 3), (0, 0)))
        pin = draw(one_of("", "", "", "", "", "A")) if most and places[0]["open_to"] != "x" else ""
        people.append(
            {
                **{"person": f"p{number}", "least": least, "most": most, "assigned": pin},
                **{"group": draw(one_of("g", "h", "")), "field": draw(one_of("x", "y"))},
            }
        )
        ranks = [draw(one_of(1, 2, 3, 0)) for _ in names[1:]]
        rank |= {
            (f"p{number}", name): k
            for name, k in zip(names, [draw(one_of(2, 1)), *ranks], strict=True)
            if k
        }
    by_teacher = {(who["person"], t): draw(st.integers(1, 4)) for who in people for t in "ST"}
    is_by_teacher = draw(st.booleans())
    place_rank = {
        (who["person"], it["place"]): by_teacher[who["person"], it["teacher"]]
        if is_by_teacher
        else draw(st.integers(1, 3))
        for who in people
        for it in places
    }

    goals = {"cap": {"hard": hard or draw(one_of(True, True, False))}}
    for name in dict.fromkeys(
        [*always, *draw(st.lists(st.sampled_from(among), min_size=1, max_size=4))]
    ):
        is_hard = draw(one_of(False, False, True)) if hard is None else hard
        weights = {} if is_hard else {"penalty": draw(one_of(1, 3))}
        goals[name] = draw(st.sampled_from(OPTIONS[name])) | weights | {"hard": is_hard}
    goals |= draw(one_of({"placed": {}}, {"placed": {}}, {}))
    soft = draw(st.permutations([name for name, given in goals.items() if not given.get("hard")]))
    levels = (
        [soft[:2], *([name] for name in soft[2:])]
        if soft and draw(st.booleans())
        else [[it] for it in soft]
    )
    goals["choices"] = {"order": draw(one_of("best_first", "worst_first"))}
    levels.insert(draw(st.integers(0, len(levels))), ["choices"])
    return Allocation(people, places, rank, place_rank, each, draw(st.booleans()), goals, levels)
