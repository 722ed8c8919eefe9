"""School choice: synthetic cities, and goalprog beside a bare minimum-cost flow."""

import json
from pathlib import Path

import numpy as np

from benchmarks.processes import median
from benchmarks.tables import describe, heading, row, verdict

_BATCH = 20
"""Students whose likings are drawn at once. A child process inherits this one's peak memory."""
QUOTA = {"count": {"district": "outside"}, "at_most": {"column": "outside_seats"}, "hard": True}
SHARE = {"share": {"district": "outside"}, "at_least": 0.2}


def city(folder, students, schools, choices, seed):
    """Schools on a square. Students like good ones that are near, and 3 in 10 live outside."""
    rng = np.random.default_rng(seed)
    sites, quality = rng.random((schools, 2)), rng.normal(size=schools)
    seats = np.ceil(rng.uniform(0.5, 1.5, schools) * students / schools).astype(int)
    lines = [",".join(["student", "district", *(f"pref_{k + 1}" for k in range(choices))])]
    for first in range(0, students, _BATCH):
        homes = rng.random((min(_BATCH, students - first), 1, 2))
        distance = np.hypot(*(homes - sites).T).T
        liking = quality - 12 * distance + rng.gumbel(size=distance.shape)
        best = np.argpartition(-liking, choices - 1)[:, :choices]
        lists = np.take_along_axis(best, np.argsort(-np.take_along_axis(liking, best, 1)), 1)
        districts = np.where(rng.random(len(homes)) < 0.3, "outside", "inside")
        for number, (district, listed) in enumerate(zip(districts, lists, strict=True), first):
            lines.append(",".join([f"s{number}", district, *(f"S{j}" for j in listed)]))
    folder.mkdir(exist_ok=True)
    (folder / "students.csv").write_text("\n".join(lines))
    rows = (f"S{j},{cap},{-(-cap // 3)}" for j, cap in enumerate(seats))
    (folder / "schools.csv").write_text("\n".join(["school,cap,outside_seats", *rows]))
    return folder


def priorities(folder, **more):
    tables = {"people": str(folder / "students.csv"), "places": str(folder / "schools.csv")}
    data = tables | {"columns": {"person": "student", "place": "school"}}
    goals = {"cap": {}, "placed": {}, "choices": {}, **more}
    levels = ["placed", *(name for name in more if not more[name].get("hard")), "choices"]
    return json.dumps({"data": data, "eligible": "listed", "goals": goals, "levels": levels})


def race(bench):
    heading("school choice", "work", "goalprog", "status", "baseline", "time", "memory", "target")

    def solve(students, schools, choices, **goals):
        name = f"{students}-{schools}-{choices}"
        folder = city(bench.scratch / name, students, schools, choices, bench.options.seed)
        return folder, *bench.run(priorities(folder, **goals))

    def show(work, run, summary, name, baseline, target):
        ratios = run.seconds / baseline.seconds, run.megabytes / baseline.megabytes
        cells = describe(run), verdict(summary), f"{name}: {describe(baseline)}"
        row(work, *cells, *(f"{ratio:.1f}" for ratio in ratios), target)

    for size, target in [((10_000, 10_000), "4"), ((70_000, 700), "2")]:
        folder, largest, summary = solve(*size, 5)
        flow = median([Path(__file__).with_name("flow_peer.py"), folder], 3)
        ours = [round(goal["value"]) for goal in summary["goals"] if "choices" in goal["goal"]]
        outcome = "flow, same" if json.loads(flow.output) == ours else "flow, DIFFERENT"
        show("{:,} by {:,}".format(*size), largest, summary, outcome, flow, target)
    show("70,000 by 700", largest, summary, "7,000 by 70", solve(7000, 70, 5)[1], "12")
    show(
        "twelve choices and a quota",
        *solve(70_000, 700, 12, quota=QUOTA)[1:],
        "five",
        largest,
        "10",
    )
    _, small, _ = solve(5000, 500, 5)
    show("5,000 by 500 with a share", *solve(5000, 500, 5, share=SHARE)[1:], "without", small, "")
    show("300 by 300, full lists", *solve(300, 300, 300)[1:], "plain run", bench.plain(), "1")
