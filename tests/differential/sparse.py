"""Sparse continuous and mixed models of 200 to 5,000 columns, with ordinary numbers.

An unproven result fails, as a wrong one does. The referee restates the goals with deviation
variables and holds levels by rows, on GLOP for a linear program and on HiGHS for a mixed one.
The product's defaults for those are HiGHS and SCIP.
"""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array, eye_array, hstack, vstack

from benchmarks.linear_models import INF, SIGNS, Family, Model, to_mpsolver, to_program

SECONDS, REFEREE_SECONDS = 120, 10
REFEREE_ERROR = 2e-6
EASES = 1e-8, 1e-10, 1e-12
"""The shares by which the referee eases its holds. It tries the next if it beats the product."""
GLOP_PARAMETERS = [
    "primal_feasibility_tolerance: 1e-10",
    "primal_feasibility_tolerance: 1e-10 use_preprocessing: false use_dual_simplex: true",
    "use_preprocessing: false",
]


def draw(seed, mixed, largest=5000, spreads=(0, 0.5, 1, 1)):
    """Rows reach only nearby columns, as periods do, and many are tight at one known point.

    Coefficients lie between `10 ** -spread` and `3 * 10 ** spread`.
    """
    rng = np.random.default_rng([seed, mixed])
    width = round(200 * (largest / 200) ** rng.random())
    spread, digits = rng.choice(spreads), rng.choice([0, 2, 2, 3, 6, 17])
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


class Referee:
    def __init__(self, model):
        self.lower, self.upper, self.integer = model.lower, model.upper, model.integer
        self.matrix, self.row_lower, self.row_upper = model.matrix, model.row_lower, model.row_upper
        self.holds = []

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

    def hold(self, cost, most):
        self.holds.append(len(self.row_lower))
        self.add_rows(-cost, [-most])

    def least(self, cost, ease):
        """The least cost, with what the eased holds gained put back. None if it is not found."""
        eased, bounds = self.row_lower.copy(), np.array([self.lower, self.upper])
        amounts = ease * (np.abs(eased[self.holds]) + 1)
        eased[self.holds] -= amounts
        rows = self.padded(self.matrix), eased, self.row_upper
        if self.integer.any():
            found = milp(
                cost.toarray()[0],
                constraints=LinearConstraint(*rows),
                integrality=self.integer,
                bounds=Bounds(*bounds),
                options={"mip_rel_gap": 1e-7, "time_limit": REFEREE_SECONDS},
            )
            if found.status != 0:
                return None
            bounds[:, self.integer] = np.rint(found.x[self.integer])
        solver = to_mpsolver("GLOP", *bounds, np.zeros(len(self.lower), bool), *rows)
        for j, a in zip(cost.indices.tolist(), cost.data.tolist(), strict=True):
            solver.Objective().SetCoefficient(solver.variable(j), a)
        solver.SetTimeLimit(1000 * REFEREE_SECONDS)
        for parameters in GLOP_PARAMETERS:
            solver.SetSolverSpecificParametersAsString(parameters)
            if solver.Solve() == solver.OPTIMAL:
                break
        else:
            return None
        duals = np.abs([solver.constraint(i).dual_value() for i in self.holds])
        return solver.Objective().Value() + 2 * duals @ amounts

    def beats(self, cost, claimed):
        """None if it cannot tell."""
        for ease in EASES:
            if (least := self.least(cost, ease)) is None:
                return None
            if least >= claimed:
                return False
        return True


def check_point(model, x):
    activity, allowed = model.matrix @ x, 2e-9 * (abs(model.matrix) @ abs(x))
    assert ((model.lower <= x) & (x <= model.upper)).all(), "a bound is broken"
    assert not (x[model.integer] % 1).any(), "an integer is fractional"
    assert (model.row_lower - allowed <= activity).all(), "a row is broken"
    assert (activity <= model.row_upper + allowed).all(), "a row is broken"


def is_beyond_floats(model, result):
    """The manual's limit: a level whose value is 1e12 times its lightest weight."""
    for entry, (goals, _, _) in zip(result.levels, model.levels(), strict=False):
        if entry["status"] == "feasible":
            return abs(entry["value"]) > 1e12 * min(goal.penalties.min() for goal in goals)
    return False


def trial(model, **options):
    """Solve a model, and return its status. An AssertionError is a false or an unproven result."""
    program, variables = to_program(model)
    result = program.solve(model.method, time_limit=SECONDS, **options)
    expected = "optimal" if model.feasible else "infeasible"
    if result.cause == "far_apart_weights" and is_beyond_floats(model, result):
        return "beyond floating point"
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
        beaten = referee.beats(row, claimed - REFEREE_ERROR * abs(claimed) - noise)
        assert not beaten, f"level {entry['level']} can be beaten"
        undecided |= beaten is None
        referee.hold(row, claimed + tolerance * abs(claimed))
    return result.status + ", not decided by the referee" * undecided


def continuous_trial(seed, **options):
    return trial(draw(seed, mixed=False), **options)


def mixed_trial(seed, **options):
    return trial(draw(seed, mixed=True), **options)
