"""Sparse continuous and mixed models of 200 to 5,000 columns, with ordinary numbers.

An unproven result fails, as a wrong one does. The referee restates the goals with deviation
variables and holds levels by rows, on GLOP for a linear program and on HiGHS for a mixed one.
The product's defaults for those are HiGHS and SCIP.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array, eye_array, hstack, vstack

from goalprog import GoalProgram

INF = math.inf
SECONDS = 120
REFEREE_ERROR = 2e-5
"""The share of a level's value that the referee can gain from its tolerance on the held rows."""
SIGNS = {"at_least": [1], "at_most": [-1], "exactly": [1, -1], "minimize": [-1]}


@dataclass
class Family:
    kind: str
    matrix: csr_array
    targets: np.ndarray
    penalties: np.ndarray
    level: int

    def costs(self, x):
        misses = [sign * (self.targets - self.matrix @ x) for sign in SIGNS[self.kind]]
        miss = misses[0] if self.kind == "minimize" else np.maximum(np.max(misses, axis=0), 0)
        return self.penalties * miss


@dataclass
class Model:
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    matrix: csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray
    goals: list
    method: str = "lexicographic"
    tolerances: dict = field(default_factory=dict)
    feasible: bool = True

    def levels(self):
        """Each level's goals, whether it is their worst miss, and its relative tolerance."""
        if self.method == "lexicographic":
            return [
                ([g for g in self.goals if g.level == k], False, self.tolerances.get(k, 0))
                for k in sorted({goal.level for goal in self.goals})
            ]
        worst = [([goal for goal in self.goals if goal.kind != "minimize"], True, 0)]
        return [*worst * (self.method == "minimax"), (self.goals, False, 0)]


def draw(seed, mixed, largest=5000):
    """Rows reach only nearby columns, as periods do, and many are tight at one known point."""
    rng = np.random.default_rng([seed, mixed])
    width = round(200 * (largest / 200) ** rng.random())
    spread, digits = rng.choice([0, 1, 1, 2]), rng.choice([0, 2, 2, 3, 6, 17])
    reach, amount = rng.choice([10, 40, 100]), 10.0 ** rng.integers(0, 5)

    def numbers(count):
        drawn = 10 ** rng.uniform(-spread, spread, count) * rng.uniform(1, 3, count)
        return np.maximum(np.round(drawn, digits), 10.0**-digits)

    def rows(count, most_terms, negative_share):
        lengths = rng.integers(1, most_terms + 1, count)
        row = np.repeat(np.arange(count), lengths)
        column = (rng.integers(0, width, count)[row] + rng.integers(0, reach, len(row))) % width
        row, column = np.unique([row, column], axis=1)
        signs = np.where(rng.random(len(row)) < negative_share, -1, 1)
        return csr_array((numbers(len(row)) * signs, (row, column)), shape=(count, width))

    known = np.round(rng.uniform(0, amount, width), 1) * (rng.random(width) < 0.7)
    lower = rng.choice([0, -INF, -amount], width, p=[0.9, 0.04, 0.06])
    upper = np.where(rng.random(width) < 0.5, INF, np.ceil(known) + rng.choice([0, amount], width))
    matrix = rows(round(width * rng.uniform(0.2, 0.8)), 7, 0.4)
    activity, count = matrix @ known, matrix.shape[0]
    room = rng.choice([0, 1, 1], (2, count)) * rng.uniform(0, amount, (2, count))
    kind = rng.choice(["equal", "below", "above", "range"], count, p=[0.3, 0.4, 0.2, 0.1])
    row_lower = np.where(kind == "below", -INF, activity - room[0] * (kind != "equal"))
    row_upper = np.where(kind == "above", INF, activity + room[1] * (kind != "equal"))

    goals = []
    for level in range(1, rng.integers(3, 6)):
        if level > 1 and rng.random() < 0.4:
            costs = numbers(width) * np.isfinite(lower) * (rng.random(width) < rng.choice([0.2, 1]))
            costs *= np.where(np.isfinite(upper) & (rng.random(width) < 0.3), -1, 1)
            goals.append(Family("minimize", csr_array(costs[None]), np.zeros(1), np.ones(1), level))
            continue
        terms = rows(round(width * rng.uniform(0.02, 0.4)), rng.choice([1, 5]), 0.1)
        size = terms.shape[0]
        targets = np.round(terms @ known + rng.normal(0, rng.choice([0, 0.3, 1]) * amount, size), 2)
        penalties = rng.choice([np.ones(size), numbers(size), 1 / np.maximum(abs(targets), 1)])
        goals.append(Family(rng.choice(list(SIGNS)[:3]), terms, targets, penalties, level))

    model = Model(lower, upper, np.zeros(width, bool), matrix, row_lower, row_upper, goals)
    model.method = rng.choice(["lexicographic", "weighted", "minimax"], p=[0.8, 0.1, 0.1])
    model.tolerances = {goal.level: 0.02 for goal in goals if rng.random() < 0.15}
    if rng.random() < 0.08:
        _contradict(model, rng, amount)
    if mixed:
        _add_integers(model, rng, known, amount)
    return model


def _contradict(model, rng, amount):
    """Demand more of a sum of rows than their upper limits add up to."""
    picked = rng.choice(np.flatnonzero(np.isfinite(model.row_upper)), 12, replace=False)
    total = csr_array(model.matrix[picked].sum(axis=0)[None])
    model.matrix = vstack([model.matrix, total], format="csr")
    model.row_lower = np.append(model.row_lower, model.row_upper[picked].sum() + amount / 10)
    model.row_upper, model.feasible = np.append(model.row_upper, INF), False


def _add_integers(model, rng, known, amount):
    """A few whole amounts, and set-ups with a big M. More would only make the search longer."""
    width, count = len(known), rng.integers(3, 13)
    model.integer[rng.choice(np.flatnonzero(known % 1 == 0), count)] = True
    switched = rng.choice(np.flatnonzero(model.lower == 0), count, replace=False)
    big_m = rng.choice([2, 10, 1000]) * amount
    amounts = eye_array(width, format="csr")[switched]

    def wider(matrix):
        return hstack([matrix, csr_array((matrix.shape[0], count))], format="csr")

    links = hstack([amounts, -big_m * eye_array(count)])
    model.matrix = vstack([wider(model.matrix), links], format="csr")
    model.row_lower = np.append(model.row_lower, np.full(count, -INF))
    model.row_upper = np.append(model.row_upper, np.zeros(count))
    model.lower = np.append(model.lower, np.zeros(count))
    model.upper = np.append(model.upper, np.ones(count))
    model.integer = np.append(model.integer, np.ones(count, bool))
    for goal in model.goals:
        goal.matrix = wider(goal.matrix)
    set_ups = csr_array(np.append(np.zeros(width), rng.integers(1, 9, count) * amount / 4)[None])
    level = rng.choice([goal.level for goal in model.goals]).item()
    model.goals.append(Family("minimize", set_ups, np.zeros(1), np.ones(1), level))


def to_mpsolver(name, lower, upper, integer, matrix, row_lower, row_upper):
    proto = linear_solver_pb2.MPModelProto()
    for low, high, whole in zip(lower, upper, integer.tolist(), strict=True):
        proto.variable.add(lower_bound=low, upper_bound=high, is_integer=whole)
    for i, (low, high) in enumerate(zip(row_lower, row_upper, strict=True)):
        span = slice(matrix.indptr[i], matrix.indptr[i + 1])
        entries = {"var_index": matrix.indices[span], "coefficient": matrix.data[span]}
        proto.constraint.add(lower_bound=low, upper_bound=high, **entries)
    solver = pywraplp.Solver.CreateSolver(name)
    assert not solver.LoadModelFromProto(proto)
    return solver


def to_program(model):
    """The GoalProgram, and the variables."""
    rows = model.matrix, model.row_lower, model.row_upper
    solver = to_mpsolver("SCIP", model.lower, model.upper, model.integer, *rows)
    x, program = solver.variables(), GoalProgram(solver)
    for number, goal in enumerate(model.goals):
        matrix = goal.matrix
        terms = [a * x[j] for j, a in zip(matrix.indices, matrix.data.tolist(), strict=True)]
        sums = {
            i: solver.Sum(terms[matrix.indptr[i] : matrix.indptr[i + 1]])
            for i in range(matrix.shape[0])
        }
        if goal.kind == "minimize":
            program.minimize(f"goal {number}", sums[0], level=goal.level)
        else:
            targets, penalties = dict(enumerate(goal.targets)), dict(enumerate(goal.penalties))
            add = getattr(program, goal.kind)
            add(f"goal {number}", sums, targets, penalty=penalties, level=goal.level)
    for level, tolerance in model.tolerances.items():
        program.tolerance(level, relative=tolerance)
    return program, x


class Referee:
    def __init__(self, model):
        self.lower, self.upper, self.integer = model.lower, model.upper, model.integer
        self.matrix, self.row_lower, self.row_upper = model.matrix, model.row_lower, model.row_upper

    def padded(self, matrix):
        padding = csr_array((matrix.shape[0], len(self.lower) - matrix.shape[1]))
        return hstack([matrix, padding], format="csr")

    def add_columns(self, count):
        self.lower = np.append(self.lower, np.zeros(count))
        self.upper = np.append(self.upper, np.full(count, INF))
        self.integer = np.append(self.integer, np.zeros(count, bool))

    def add_rows(self, matrix, lower):
        self.matrix = vstack([self.padded(self.matrix), self.padded(matrix)], format="csr")
        self.row_lower = np.append(self.row_lower, lower)
        self.row_upper = np.append(self.row_upper, np.full(len(lower), INF))

    def cost_row(self, goals, worst):
        """Add the goals' deviation variables, and return the level's cost as a row."""
        parts = []
        self.add_columns(int(worst))
        for goal in goals:
            if goal.kind == "minimize":
                parts.append(goal.matrix)
                continue
            for sign in SIGNS[goal.kind]:
                terms, count = self.padded(sign * goal.matrix), len(goal.targets)
                if worst:
                    terms = hstack([terms[:, :-1], csr_array(1 / goal.penalties[:, None])])
                    parts = [csr_array(np.append(np.zeros(len(self.lower) - 1), 1)[None])]
                else:
                    parts.append(csr_array(np.append(0 * self.integer, goal.penalties)[None]))
                    terms = hstack([terms, eye_array(count)])
                    self.add_columns(count)
                self.add_rows(terms, sign * goal.targets)
        return sum(map(self.padded, parts))

    def least(self, cost):
        """None if the referee's solver does not finish."""
        rows = self.padded(self.matrix), self.row_lower, self.row_upper
        if self.integer.any():
            found = milp(
                cost.toarray()[0],
                constraints=LinearConstraint(*rows),
                integrality=self.integer,
                bounds=Bounds(self.lower, self.upper),
                options={"mip_rel_gap": 1e-7, "time_limit": SECONDS},
            )
            return found.fun if found.status == 0 else None
        solver = to_mpsolver("GLOP", self.lower, self.upper, self.integer, *rows)
        for j, a in zip(cost.indices.tolist(), cost.data.tolist(), strict=True):
            solver.Objective().SetCoefficient(solver.variable(j), a)
        solver.SetTimeLimit(1000 * SECONDS)
        return solver.Objective().Value() if solver.Solve() == solver.OPTIMAL else None


def check_point(model, x):
    activity, allowed = model.matrix @ x, 2e-9 * (abs(model.matrix) @ abs(x))
    assert ((model.lower <= x) & (x <= model.upper)).all(), "a bound is broken"
    assert not (x[model.integer] % 1).any(), "an integer is fractional"
    assert (model.row_lower - allowed <= activity).all(), "a row is broken"
    assert (activity <= model.row_upper + allowed).all(), "a row is broken"


def trial(model, **options):
    """Solve a model, and return its status. An AssertionError is a false or an unproven result."""
    program, variables = to_program(model)
    result = program.solve(model.method, time_limit=SECONDS, **options)
    expected = "optimal" if model.feasible else "infeasible"
    assert result.status == expected, f"{result.status}: {result.reason}"
    if not model.feasible:
        return result.status
    x = np.array([result.value(variable) for variable in variables])
    check_point(model, x)
    referee, undecided = Referee(model), False
    for entry, (goals, worst, tolerance) in zip(result.levels, model.levels(), strict=True):
        costs = np.concatenate([goal.costs(x) for goal in goals])
        cost = costs.max() if worst else costs.sum()
        noise = 1e-9 * sum(goal.penalties @ (abs(goal.matrix) @ abs(x) + 1) for goal in goals)
        assert abs(entry["value"] + cost) <= noise, "the value is misreported"
        claimed = -entry["bound"]
        allowed = tolerance * abs(claimed) + 2e-6 * abs(claimed) + noise
        assert cost <= claimed + allowed, f"level {entry['level']} is short of its own bound"
        row = referee.cost_row(goals, worst)
        least = referee.least(row)
        undecided |= least is None
        beaten = least is not None and least < claimed - REFEREE_ERROR * abs(claimed) - noise
        assert not beaten, f"level {entry['level']} can be beaten: {least} against {claimed}"
        referee.add_rows(-row, [-max(cost, claimed + tolerance * abs(claimed))])
    return result.status + ", not decided by the referee" * undecided


def continuous_trial(seed, **options):
    return trial(draw(seed, mixed=False), **options)


def mixed_trial(seed, **options):
    return trial(draw(seed, mixed=True), **options)
