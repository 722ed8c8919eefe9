"""Random GoalProgram models with wild numbers, judged by Z3 in exact arithmetic.

Only `solve` touches goalprog, and only through its public interface.
"""

import math
import random
from dataclasses import dataclass, field
from fractions import Fraction

import z3
from ortools.linear_solver import pywraplp

from goalprog import GoalProgram, InputError
from tests.oracle import exact

Z3_MILLISECONDS = 2000


@dataclass
class Goal:
    kind: str
    terms: list
    constant: float
    target: float
    penalty: float
    other: float
    """The reward, or for `exactly` the penalty for being over."""
    level: int
    relative: bool = False

    @property
    def slopes(self):
        """What a unit is worth below the target, and above it."""
        size = abs(exact(self.target)) if self.relative else 1
        penalty, other = exact(self.penalty) / size, exact(self.other) / size
        return {
            "at_least": (-penalty, other),
            "at_most": (other, -penalty),
            "exactly": (-penalty, -other),
            "maximize": (-penalty, penalty),
            "minimize": (penalty, -penalty),
        }[self.kind]

    @property
    def is_objective(self):
        return self.kind in ("maximize", "minimize")

    def value(self, x, choose, misses_only=False):
        below, above = (min(slope, 0) if misses_only else slope for slope in self.slopes)
        over = dot(self.terms, x) + exact(self.constant) - exact(self.target)
        return choose(over >= 0, over * above, over * -below)


@dataclass
class Program:
    variables: list
    """Each is (integer, lower, upper)."""
    rows: list
    """Each is (coefficients, lower, upper)."""
    goals: list
    method: str = "lexicographic"
    backend: str = "scip"
    gap: float = 1e-6
    tolerances: dict = field(default_factory=dict)

    @property
    def has_wide_integers(self):
        return any(integer and upper > 100 for integer, _, upper in self.variables)

    def levels(self):
        """Each level's goals, whether it is their worst miss, and its tolerance."""
        if self.method == "lexicographic":
            return [
                ([g for g in self.goals if g.level == k], False, self.tolerances.get(k, {}))
                for k in sorted({goal.level for goal in self.goals})
            ]
        worst = [([goal for goal in self.goals if not goal.is_objective], True, {})]
        return [*worst * (self.method == "minimax"), (self.goals, False, {})]


def dot(coefficients, x):
    return sum((v * exact(a) for a, v in zip(coefficients, x, strict=True) if a), x[0] * 0)


def pick(condition, yes, no):
    return yes if condition else no


def level_value(goals, worst, x, choose=pick):
    first, *values = (goal.value(x, choose, worst) for goal in goals)
    for value in values:
        first = choose(value < first, value, first) if worst else first + value
    return first


def draw(seed):
    """Weights run from 1e-7 to 1e9, and amounts up to 1e10."""
    rng = random.Random(seed)

    def number(power):
        digits = rng.choice([1, 1, 2, 3, 7, 10])
        return float(f"{rng.uniform(0.1, 1) * 10.0**power:.{digits}g}")

    def weight():
        return number(rng.choice([rng.randint(-6, 9), usual_weight, usual_weight]))

    def terms():
        """An expression whose terms are at most about one amount, at the known point."""
        power = rng.choice([0, 1, 2, rng.randint(-4, 10), rng.randint(5, 10)])
        drawn = [
            rng.choice([1, 1, 1, -1]) * number(power - size - rng.choice([0, 0, 0, 1, 3]))
            for size in sizes
        ]
        certain = rng.randrange(len(sizes))
        return [a * (j == certain or rng.random() < 0.7) + 0.0 for j, a in enumerate(drawn)]

    def near(terms, spread):
        centre = float(dot(terms, known))
        size = sum(abs(a) * 10.0**size for a, size in zip(terms, sizes, strict=True))
        return float(f"{centre + size * rng.uniform(*spread):.{rng.choice([3, 6, 11])}g}")

    usual_weight, continuous = rng.randint(-6, 9), rng.choice([0, 0, 0, 0.5, 0.5, 1])
    variables, sizes, known, rows = [], [], [], []
    count = rng.randint(2, 7)
    for j in range(count):
        integer = rng.random() >= continuous
        size = rng.choice([0, 0, 0, 1, 1, 2, 6] if integer else [0, 1, 2, 6, 9, 10, -3])
        upper = max(round(number(size)), 1) if integer else number(size)
        lower = rng.choice([0, 0, 0, -upper])
        known.append(rng.randint(lower, upper) if integer else exact(upper) * rng.randint(0, 4) / 4)
        if rng.random() < 0.3:  # the limit is a row, or nothing at all
            rows += [([float(k == j) for k in range(count)], -math.inf, upper)] * (
                rng.random() < 0.8
            )
            upper = rng.choice([math.inf, math.inf, 1e12, 1e17, 1e20, 1e30])
        variables.append((integer, lower, upper))
        sizes.append(size)
    for _ in range(rng.randint(0, 4)):
        row = terms()
        centre = float(f"{float(dot(row, known)):.13g}")
        if variables[0] == (True, 0, 1) and rng.random() < 0.5:  # the first switches this row off
            rows.append(([-number(rng.randint(6, 10)), *row[1:]], -math.inf, near(row, (-0.5, 0))))
            continue
        shapes = [(-math.inf, near(row, (-0.02, 0.2))), (near(row, (-0.2, 0.02)), math.inf)] * 2
        graze = float(f"{centre - abs(centre) * 1e-8:.11g}")
        rows.append((row, *rng.choice([*shapes, (centre, centre), (-math.inf, graze)])))

    goals = []
    for k in range(rng.randint(1, 5)):
        kind = rng.choice(
            ["at_least", "at_most", "exactly"] * 2 + ["maximize", "minimize"] * (k > 0)
        )
        row, penalty = terms(), weight()
        constant = rng.choice([0, 0, 0, number(rng.randint(0, 10))])
        goal = Goal(kind, row, constant, 0, penalty, 0, rng.randint(1, 3))
        if not goal.is_objective:
            target = near(row, rng.choice([(-0.5, 0.5), (-0.5, 0.5), (-30, 30)])) + constant
            goal.target = float(f"{target:.13g}")
            goal.other = rng.choice([penalty, weight()] if kind == "exactly" else [0, 0, weight()])
            goal.relative = bool(goal.target) and rng.random() < 0.2
        goals.append(goal)
    bounded_integers = all(integer and upper < math.inf for integer, _, upper in variables)
    give = [{}] * 4 + [{"relative": 0.05}, {"absolute": weight()}]
    return Program(
        variables,
        rows,
        goals,
        rng.choice(["lexicographic", "lexicographic", "weighted", "minimax"]),
        rng.choice(["scip", "cp-sat"]) if bounded_integers else "scip",
        rng.choice([1e-6, 1e-6, 0]),
        {goal.level: rng.choice(give) for goal in goals},
    )


def solve(program, seconds=10):
    """The solution, and the variables."""
    solver = pywraplp.Solver.CreateSolver("SCIP")
    x = [solver.Var(lower, upper, integer, "") for integer, lower, upper in program.variables]
    for coefficients, lower, upper in program.rows:
        row = solver.Constraint(lower, upper)
        for variable, a in zip(x, coefficients, strict=True):
            row.SetCoefficient(variable, a)
    ours = GoalProgram(solver)
    for name, goal in enumerate(program.goals):
        terms = random.Random(name).sample(list(zip(goal.terms, x, strict=True)), len(x))
        expression = sum(a * v for a, v in terms) + goal.constant
        options = {"target": goal.target, "relative": goal.relative, "penalty": goal.penalty}
        if goal.is_objective:
            options = {"weight": goal.penalty}
        elif goal.kind == "exactly":
            options["penalty"] = goal.penalty, goal.other
        else:
            options["reward"] = goal.other
        getattr(ours, goal.kind)(str(name), expression, level=goal.level, **options)
    for level, tolerance in program.tolerances.items():
        ours.tolerance(level, **tolerance)
    settings = {"backend": program.backend, "gap": program.gap, "time_limit": seconds}
    return ours.solve(program.method, **settings), x


class Referee:
    """The program in Z3, level by level."""

    def __init__(self, program):
        self.x = x = [
            z3.ToReal(z3.Int(f"x{j}")) if integer else z3.Real(f"x{j}")
            for j, (integer, *_) in enumerate(program.variables)
        ]
        limits = [(v, *ends) for v, (_, *ends) in zip(x, program.variables, strict=True)]
        limits += [(dot(row, x), lower, upper) for row, lower, upper in program.rows]
        self.facts = [v >= exact(lower) for v, lower, _ in limits if lower > -math.inf]
        self.facts += [v <= exact(upper) for v, _, upper in limits if upper < math.inf]
        self.undecided = False

    def denies(self, *more):
        """Whether Z3 proves that no point has these properties."""
        return self.check(*more) == z3.unsat

    def finds(self, *more):
        return self.check(*more) == z3.sat

    def check(self, *more):
        solver = z3.Solver()
        solver.set(timeout=Z3_MILLISECONDS)
        verdict = solver.check(*self.facts, *more)
        self.undecided |= verdict == z3.unknown
        return verdict

    def optimum(self, value):
        """None unless Z3's less sure-footed optimiser proposes what it can then prove."""
        optimiser, undecided = z3.Optimize(), self.undecided
        optimiser.set(timeout=Z3_MILLISECONDS // 10)
        optimiser.add(self.facts)
        optimiser.maximize(value)
        if optimiser.check() != z3.sat:
            return None
        best = optimiser.model().eval(value, model_completion=True).as_fraction()
        proven, self.undecided = self.denies(value > best), undecided
        return best if proven else None


def spendable(tolerance, best):
    return max(exact(tolerance.get("absolute", 0)), exact(tolerance.get("relative", 0)) * abs(best))


def trial(seed):
    """Solve a random program, and return its status. An AssertionError is a false claim."""
    program = draw(seed)
    try:
        result, variables = solve(program)
    except InputError as error:
        assert "needs an expression that the model bounds" in str(error)  # noqa: PT017
        assert any(upper == math.inf for *_, upper in program.variables)
        return "refused"
    assert (result.status in ("feasible", "unknown")) == bool(result.reason) or result.failed_level
    referee, x = Referee(program), None
    if result.status == "infeasible":
        assert not referee.finds(), "it is feasible"
    if result.failed_level is None:
        x = [Fraction(result.value(variable)) for variable in variables]
        for row, lower, upper in program.rows:
            give = 100 * rounding(program, row, x)
            assert lower == -math.inf or dot(row, x) >= exact(lower) - give, "a row is broken"
            assert upper == math.inf or dot(row, x) <= exact(upper) + give, "a row is broken"
    for entry, level in zip(result.levels, program.levels(), strict=False):
        if entry["status"] == "unbounded":
            assert not referee.denies(level_value(*level[:2], referee.x, z3.If) > 10**90)
        if entry["status"] != "optimal":
            break
        check_level(program, referee, entry, level, x)
    return result.status + ", not decided by Z3" * referee.undecided


def rounding(program, terms, x):
    """What floats cost a sum over continuous variables. Over integers it is nothing."""
    parts = [part for part in zip(terms, x, program.variables, strict=True) if part[0]]
    continuous = not all(integer for *_, (integer, *_) in parts)
    return sum(abs(exact(a) * v) for a, v, _ in parts) * continuous / 10**11


def check_level(program, referee, entry, level, x):
    """Nothing beats the claim by more than the gap, or by half a unit of any goal. Then hold it."""
    goals, worst, tolerance = level
    anyone = level_value(goals, worst, referee.x, z3.If)
    reported = exact(entry["value"])
    value, noise = reported, abs(reported) / 10**11
    if x is not None:
        value = level_value(goals, worst, x)
        noise = sum(max(map(abs, goal.slopes)) * rounding(program, goal.terms, x) for goal in goals)
        shifted = [goal for goal in goals if goal.constant and not goal.is_objective]
        noise += sum(max(map(abs, g.slopes)) * abs(exact(g.target)) / 10**15 for g in shifted)
        assert abs(reported - value) <= noise + abs(value) / 10**11, "the value is misreported"
    # Over integers the value is exact as it is, and Z3's optimiser may never return.
    best = referee.optimum(anyone) if noise and not program.has_wide_integers else None
    if best is None:
        best = exact(entry["bound"]) if tolerance else value
        noise += abs(best) / 10**15 * bool(tolerance)
    slopes = [abs(s) for goal in goals for s in goal.slopes if s < 0 or (s and not worst)]
    gap = max(exact(max(program.gap, 1e-9)) * abs(best), max(slopes) / 10**9)
    allowed = min(2 * gap, min(slopes) / 2) + noise
    floor = best - spendable(tolerance, best)
    assert value >= floor - allowed, f"level {entry['level']} is {float(floor - value):g} short"
    assert not referee.finds(anyone > best + allowed), f"level {entry['level']} can be beaten"
    if x is None:  # a later level is said to be unbounded, which a rounded hold must not deny
        floor -= noise
    elif not referee.denies(anyone > best):
        floor += noise
    referee.facts.append(anyone >= floor)
