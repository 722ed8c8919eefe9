"""Linear goal programs as arrays: synthetic planning models, and public ones from MPS files."""

import csv
import gzip
import math
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import highspy
import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp
from scipy.sparse import csc_array, csr_array, eye_array, hstack, kron, vstack

from goalprog import GoalProgram

INF = math.inf
PUBLIC = Path(__file__).parents[2] / "shared" / "models"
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


def family(kind, level, matrix, targets=0):
    ones = np.ones(matrix.shape[0])
    return Family(kind, csr_array(matrix), targets * ones, ones, level)


def _blocks(count, size):
    """For each of `count` runs of `size` columns, the matrix that picks it out."""
    return [eye_array(size, count * size, k=k * size, format="csr") for k in range(count)]


def production(products, weeks, seed=0):
    """Each product needs two machines. Demand comes first, then overtime, then cost."""
    rng, size, machines = np.random.default_rng(seed), products * weeks, max(2, products // 10)
    made, stock, sold = _blocks(3, size)
    last_week = kron(eye_array(products), eye_array(weeks, k=-1))
    hours = np.zeros((machines, products))
    for product in range(products):
        hours[rng.choice(machines, 2, replace=False), product] = rng.uniform(0.2, 2, 2).round(2)
    load = kron(csr_array(hours), eye_array(weeks)) @ made
    usual_hours = round(220 * products / machines)
    season = np.tile(1 + 0.4 * np.sin(np.arange(weeks) / 4), products)
    unit_costs = rng.uniform([[5], [0.1]], [[50], [2]], (2, products)).round(2).repeat(weeks, 1)
    goals = [
        family("at_least", 1, sold, np.floor(rng.gamma(4, 25, size) * season)),
        family("at_most", 2, load, usual_hours),
        family("minimize", 3, unit_costs[:1] @ made + unit_costs[1:] @ stock),
    ]
    matrix = vstack([last_week @ stock + made - stock - sold, load], format="csr")
    row_lower = np.repeat([0, -INF], [size, machines * weeks])
    row_upper = np.repeat([0, 1.25 * usual_hours], [size, machines * weeks])
    upper = np.repeat([INF, 400, INF], size)
    return Model(np.zeros(3 * size), upper, upper < 0, matrix, row_lower, row_upper, goals)


def reservoirs(count, days, seed=0):
    """A cascade. Supply comes first, then room for floods, then power, then little spill."""
    rng, size = np.random.default_rng(seed), count * days
    stored, turbine, spilt, supplied = _blocks(4, size)
    yesterday = kron(eye_array(count), eye_array(days, k=-1))
    upstream = kron(eye_array(count, k=-1), eye_array(days))
    released = turbine + spilt
    matrix = stored - 0.998 * yesterday @ stored + released - upstream @ released + supplied
    capacity = rng.uniform(200, 900, count).round(1).repeat(days)
    season = np.tile(1 + 0.9 * np.sin(np.arange(days) * 2 * np.pi / 52), count)
    inflow = rng.gamma(2, 6, size) * season + (np.arange(size) % days == 0) * capacity / 2
    heads = csr_array(rng.uniform(0.4, 1.6, (1, count)).round(3))
    goals = [
        family("at_least", 1, supplied, rng.uniform(6, 22, size).round(1)),
        family("at_most", 2, stored, (0.2 * capacity).round(1)),
        family("at_least", 3, kron(heads, eye_array(days)) @ turbine, 10 * count),
        family("minimize", 4, np.ones((1, size)) @ spilt),
    ]
    upper, inflow = np.append(capacity, np.repeat([20, INF, 30], size)), inflow.round(2)
    return Model(np.zeros(4 * size), upper, upper < 0, csr_array(matrix), inflow, inflow, goals)


def dense(rows, columns, seed=0):
    """A small product mix, in which every product uses every resource."""
    rng = np.random.default_rng(seed)
    matrix = csr_array(rng.uniform(0.1, 9, (rows, columns)).round(2))
    goals = [
        family("at_least", 1, eye_array(columns // 4, columns), 6),
        family("minimize", 2, -rng.uniform(1, 20, (1, columns)).round(2)),
        family("minimize", 3, np.ones((1, columns))),
    ]
    upper, limits = np.full(columns, INF), rng.uniform(300, 900, rows).round()
    return Model(np.zeros(columns), upper, upper < 0, matrix, np.full(rows, -INF), limits, goals)


def public_answers(collection):
    """Each instance's published optimum, and HiGHS's values for the three levels."""
    with (PUBLIC / collection / "answers.csv").open(newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def public(collection, name):
    """Its own objective, then the least sum of the columns that have a lower bound, then the least
    such sum with seeded weights."""
    reader = highspy.Highs()
    reader.setOptionValue("output_flag", False)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "model.mps"
        file.write_bytes(gzip.decompress((PUBLIC / collection / f"{name}.mps.gz").read_bytes()))
        reader.readModel(str(file))
    lp = reader.getLp()
    entries = lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_
    matrix = csc_array(entries, shape=(lp.num_row_, lp.num_col_)).tocsr()
    lower, upper = np.array(lp.col_lower_), np.array(lp.col_upper_)
    integer = np.array([int(kind) == 1 for kind in lp.integrality_] or [False] * lp.num_col_)
    has_lower, weights = np.isfinite(lower), np.random.default_rng(0).integers(0, 10, len(lower))
    costs = np.array([lp.col_cost_, has_lower, has_lower * weights])
    goals = [family("minimize", k + 1, costs[[k]]) for k in range(3)]
    limits = np.array(lp.row_lower_), np.array(lp.row_upper_)
    return Model(lower, upper, integer, matrix, *limits, goals)


def highs_lexicographic(model):
    """HiGHS, loaded with a deviation column for each goal row, and each level's cost as a row."""
    elastic = [goal for goal in model.goals if goal.kind != "minimize"]
    width, count = len(model.lower), sum(len(goal.targets) for goal in elastic)
    signed = [(SIGNS[goal.kind][0], goal) for goal in elastic]
    terms = vstack([model.matrix, *(sign * goal.matrix for sign, goal in signed)])
    deviations = eye_array(terms.shape[0], count, k=count - terms.shape[0])
    matrix = hstack([terms, deviations], format="csr")
    row_lower = np.concatenate([model.row_lower, *(sign * goal.targets for sign, goal in signed)])
    costs, first = np.zeros((len(model.goals), width + count)), width
    for cost, goal in zip(costs, model.goals, strict=True):
        if goal.kind == "minimize":
            cost[:width] = goal.matrix.toarray()[0]
        else:
            cost[first : first + len(goal.targets)] = goal.penalties
            first += len(goal.targets)

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("blend_multi_objectives", False)
    highs.addVars(width, model.lower, model.upper)
    highs.addVars(count, np.zeros(count), np.full(count, INF))
    row_upper = np.append(model.row_upper, np.full(count, INF))
    entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    highs.addRows(len(row_lower), row_lower, row_upper, *entries)
    for level, cost in enumerate(costs):
        objective = highspy.HighsLinearObjective()
        objective.coefficients, objective.priority = cost.tolist(), -level
        objective.weight, objective.offset = 1, 0
        objective.abs_tolerance, objective.rel_tolerance = 1e-5, 1e-9
        highs.addLinearObjective(objective)
    return highs, costs
