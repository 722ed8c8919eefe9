"""Small random models with goals, each stated a second time in plain Python and fractions."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product

from ortools.linear_solver import pywraplp
from ortools.sat.python import cp_model

from goalprog import GoalProgram

WEIGHTS = ["1", "1", "2", "5/2", "1/10", "1/3", "1000", "0"]


@dataclass
class Goal:
    name: str
    level: int
    slack: object
    """A function of a point: above 0 if it beats the target, and below 0 if it misses."""
    penalty: Fraction
    reward: Fraction = Fraction(0)
    has_target: bool = True

    def miss(self, point):
        return max(-self.slack(point), 0)

    def worth(self, point):
        slack = self.slack(point)
        return slack * (self.reward if slack > 0 else self.penalty)


class Puzzle:
    """Three integers and three Booleans. A `scale` makes the linear coefficients that large."""

    def __init__(self, random, scale=1, kind="CpModel"):
        self.random, self.scale, self.is_cp = random, scale, kind == "CpModel"
        gapped = random.choice([[0, 2, 3], range(1, 5)])
        self.domains = [range(-1, 4), range(4), gapped if self.is_cp else range(1, 5)]
        if self.is_cp:
            self.model = model = cp_model.CpModel()
            domains = (cp_model.Domain.from_values(list(own)) for own in self.domains)
            self.x = [model.new_int_var_from_domain(own, f"v{j}") for j, own in enumerate(domains)]
            self.x += [model.new_bool_var(f"b{j}") for j in range(3)]
        else:
            self.model = model = pywraplp.Solver.CreateSolver("SCIP")
            self.x = [model.IntVar(own[0], own[-1], "") for own in [*self.domains, *[(0, 1)] * 3]]
        self.everything = list(product(*self.domains, *[(0, 1)] * 3))
        self.program, self.goals, self.rules = GoalProgram(self.model), [], {}
        for k in range(random.randint(1, 4)):
            self._add_constraint(f"c{k}")
        for k in range(random.randint(2, 4)):
            self._add_goal(f"g{k}")
        self.levels = sorted({goal.level for goal in self.goals})
        self.points = self.obeying(self.rules)

    def obeying(self, indices):
        return [p for p in self.everything if not any(self.rules[k](p) for k in indices)]

    def point(self, solution):
        return tuple(round(solution.value(variable)) for variable in self.x)

    def value(self, level, point):
        return sum(goal.worth(point) for goal in self.goals if goal.level == level)

    def rank(self, method, point):
        total = sum(goal.worth(point) for goal in self.goals)
        if method == "minimax":
            misses = (goal.penalty * goal.miss(point) for goal in self.goals if goal.has_target)
            return [-max(misses), total]
        return [total] if method == "weighted" else [self.value(k, point) for k in self.levels]

    def _coefficients(self, choices):
        noise = self.scale // 3
        chosen = (self.random.choice(choices) for _ in self.x)
        return [a and a * self.scale + self.random.randint(-noise, noise) for a in chosen]

    def _add_constraint(self, name):
        """Its `breach` is how far a point is from obeying it."""
        random = self.random
        constraint, breach = random.choice(KINDS * self.is_cp + [linear] * 3)(self)
        if self.is_cp and random.random() < 0.3:
            j, on, always = random.randint(3, 5), random.randint(0, 1), breach
            constraint.only_enforce_if(self.x[j] if on else ~self.x[j])
            breach = lambda p: always(p) * (p[j] == on)  # noqa: E731
        if random.random() < 0.3:
            level, penalty = random.randint(1, 3), Fraction(random.choice(WEIGHTS))
            self.program.soften(name, constraint, penalty=penalty, level=level)
            self.goals.append(Goal(name, level, lambda p: -breach(p), penalty))
        else:
            self.rules[constraint.index if self.is_cp else constraint.index()] = breach

    def _add_goal(self, name):
        random, kinds = self.random, ["at_least", "at_most", "exactly", "maximize", "minimize"]
        kind = random.choice(kinds[:3] if name == "g0" else kinds)
        a, part = self._coefficients([0, 0, 1, 2, -1, -3]), random.choice([1, 1, 2, 10])
        expression = dot([own / part for own in a], self.x) + 1
        level, penalty = random.randint(1, 3), Fraction(random.choice(WEIGHTS))
        sign = -1 if kind in ("at_most", "minimize") else 1
        target = Fraction(random.choice(["0", "2", "2.35", "-1", "7", "10/3"]))
        target = Fraction(round(target * self.scale)) if self.scale > 1 else target
        reward = Fraction(random.choice(["0", "0", "0", "1/2", "3"])) * kind.startswith("at_")
        if kind in kinds[3:]:
            target, reward = 0, penalty
            options = {"weight": float(penalty)}
        else:
            options = {"target": float(target), "penalty": float(penalty)}
            options |= {"reward": float(reward)} if reward else {}
        getattr(self.program, kind)(name, expression, level=level, **options)

        def slack(point):
            beyond = Fraction(dot(a, point), part) + 1 - target
            return -abs(beyond) if kind == "exactly" else sign * beyond

        self.goals.append(Goal(name, level, slack, penalty, reward, kind in kinds[:3]))


def dot(coefficients, values):
    return sum(a * v for a, v in zip(coefficients, values, strict=True))


def linear(puzzle):
    a, b = puzzle._coefficients([0, 0, 1, 2, -1]), puzzle.random.randint(-2, 5) * puzzle.scale
    a[1] = a[1] or 1
    total, add = dot(a, puzzle.x), puzzle.model.add if puzzle.is_cp else puzzle.model.Add
    return puzzle.random.choice(
        [
            lambda: (add(total <= b), lambda p: max(dot(a, p) - b, 0)),
            lambda: (add(total >= b), lambda p: max(b - dot(a, p), 0)),
            lambda: (add(total == b), lambda p: abs(dot(a, p) - b)),
            lambda: (add(total != b), lambda p: int(dot(a, p) == b)),
        ][: 3 + puzzle.is_cp]
    )()


def _or_one(constraint, holds):
    return constraint, lambda p: int(not holds(p))


def all_different(puzzle):
    return _or_one(puzzle.model.add_all_different(puzzle.x[:3]), lambda p: len({*p[:3]}) == 3)


def multiplication(puzzle):
    i, j, k = puzzle.random.sample(range(4), 3)
    x = puzzle.x
    own = puzzle.model.add_multiplication_equality(x[i], [x[j], x[k]])
    return _or_one(own, lambda p: p[i] == p[j] * p[k])


def maximum(puzzle):
    i, j, k = puzzle.random.sample(range(4), 3)
    x = puzzle.x
    own = puzzle.model.add_max_equality(x[i], [x[j], 2 - x[k]])
    return _or_one(own, lambda p: p[i] == max(p[j], 2 - p[k]))


def remainder(puzzle):
    i, j = puzzle.random.sample(range(4), 2)
    own = puzzle.model.add_modulo_equality(puzzle.x[i], puzzle.x[j], 3)
    return _or_one(own, lambda p: p[i] == math.fmod(p[j], 3))


def element(puzzle):
    table = [puzzle.random.randint(-1, 3) for _ in range(4)]
    own = puzzle.model.add_element(puzzle.x[1], table, puzzle.x[0])
    return _or_one(own, lambda p: table[p[1]] == p[0])


def table(puzzle):
    pairs = puzzle.random.sample(list(product(range(4), repeat=2)), 5)
    return _or_one(
        puzzle.model.add_allowed_assignments(puzzle.x[:2], pairs), lambda p: p[:2] in pairs
    )


def exactly_one(puzzle):
    return _or_one(puzzle.model.add_exactly_one(puzzle.x[3:]), lambda p: sum(p[3:]) == 1)


def circuit(puzzle):
    """Round 0, 1 and 2, or round 0 and 1 with 2 left out."""
    a, b, c = puzzle.x[3:]
    own = puzzle.model.add_circuit([(0, 1, True), (1, 2, a), (2, 0, b), (1, 0, c), (2, 2, ~b)])
    return _or_one(own, lambda p: p[3:] in [(1, 1, 0), (0, 0, 1)])


def _tasks(puzzle):
    """The third is optional. Returns the intervals, and the times that each takes up at a point."""
    sizes, model, x = [puzzle.random.randint(1, 2) for _ in range(3)], puzzle.model, puzzle.x
    intervals = [model.new_fixed_size_interval_var(x[j], sizes[j], f"task {j}") for j in range(2)]
    intervals.append(model.new_optional_fixed_size_interval_var(x[2], sizes[2], x[3], "task 2"))
    return intervals, lambda p: [{*range(p[j], p[j] + sizes[j])} for j in range(2 + p[3])]


def no_overlap(puzzle):
    intervals, times = _tasks(puzzle)
    own = puzzle.model.add_no_overlap(intervals)
    return _or_one(own, lambda p: not any(s & t for s, t in combinations(times(p), 2)))


def cumulative(puzzle):
    (intervals, times), needs = _tasks(puzzle), [1, 2, 2]

    def holds(p):
        use = (
            sum(n for n, own in zip(needs, times(p), strict=False) if t in own)
            for t in range(-1, 7)
        )
        return max(use) <= 3

    return _or_one(puzzle.model.add_cumulative(intervals, needs, 3), holds)


KINDS = [
    all_different,
    multiplication,
    maximum,
    remainder,
    element,
    table,
    exactly_one,
    circuit,
    no_overlap,
    cumulative,
]
