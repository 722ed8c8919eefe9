"""Time goalprog beside its peer and the literal model: `python -m benchmarks.run`.

One thing runs at a time, and each command as a whole process. The tables are Markdown.
"""

import argparse
import csv
import json
import math
import shutil
import statistics
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks import linear, schools
from benchmarks.cp_models import MODELS, race
from benchmarks.grid import mixes, plain
from benchmarks.jobs import JOBS
from benchmarks.page import swap_last_two
from benchmarks.processes import median, timed
from benchmarks.tables import describe, heading, row, summarise, verdict
from goalprog.airforce.synthetic import synthetic_tables

ROOT = Path(__file__).parents[1]
SHIPPED = ROOT / "priorities" / "data"
OUTSIDE = ROOT.parent / "shared" / "data"

TARGETS = {
    "run1": 20,
    "run2": 20,
    "lexicographic": 30,
    "preference-first": 10,
    "order-before-tiers": 10,
    "equal": 5,
}
GENERATED = {
    "scarce": {"demand": 1.4},
    "oversupplied": {"demand": 0.85},
    "tight": {"percentile_bounds": (0.48, 0.52)},
}
CLASSES = ["class-a", "class-b", "class-c", "shipped", *GENERATED]
PEER_TARGETS = {"lexicographic": 20, "run1": 3, "run2": 3}
FRESH = {"fresh": {}, "fresh, scarce": {"demand": 1.4}, "fresh, oversupplied": {"demand": 0.85}}
LIBRARIES = (
    "jinja2, ortools.linear_solver.pywraplp, pydantic.main, rich.console, "
    "scipy.linalg, scipy.sparse, typer, yaml"
)
PARTS = [
    "peer",
    "wpi",
    "rules",
    "wide",
    "waits",
    "grid",
    *TARGETS,
    "tiered",
    "greedy",
    "small",
    "scale",
    "startup",
    "page",
    "cp",
    "linear",
]


class Bench:
    def __init__(self, options, scratch):
        self.options, self.scratch = options, scratch

    def generate(self, name, seed, **settings):
        folder = self.scratch / name
        folder.mkdir(exist_ok=True)
        for file, content in synthetic_tables(seed=self.options.seed + seed, **settings).items():
            (folder / file).write_bytes(content)
        return folder

    def classes(self):
        for name in self.options.classes:
            if name in GENERATED:
                yield name, self.generate(name, CLASSES.index(name), **GENERATED[name])
            elif name == "shipped":
                yield name, SHIPPED
            elif (OUTSIDE / name).is_dir():
                yield name, OUTSIDE / name
            else:
                row(name, "skipped: ../shared/data is not here")

    def goalprog(self, job, folder, seconds=None):
        return self.run(JOBS[job].priorities(folder, time_limit=seconds or self.options.time_limit))

    def command(self, priorities):
        file, out = self.scratch / "job.yaml", self.scratch / "out"
        file.write_text(priorities)
        shutil.rmtree(out, ignore_errors=True)
        return ["-m", "goalprog", "run", file, "--json", "--out", out]

    def limited(self, folder, settings, seconds):
        solver = settings.get("solver", {}) | {"time_limit": seconds}
        return self.run(json.dumps(settings | {"data": str(folder), "solver": solver}), quick=0)

    def run(self, priorities, quick=5):
        """The median of three runs, or one run if it is not that quick."""
        arguments = self.command(priorities)
        runs = [timed(arguments)]
        runs += [timed(arguments) for _ in range(2 if runs[0].seconds < quick else 0)]
        run = sorted(runs)[len(runs) // 2]
        return run, json.loads(run.output)

    def baseline(self, script, job, folder, patience, **more):
        spec = JOBS[job]
        task = {
            "folder": str(folder),
            "weights": spec.weights,
            "levels": spec.levels,
            "gap": spec.gap,
        }
        run = timed([ROOT / "benchmarks" / script, json.dumps(task | more)], patience)
        return run, None if run.stopped else json.loads(run.output.splitlines()[-1])["values"]

    def peer(self):
        for job, target in PEER_TARGETS.items():
            heading(f"{job}, against the peer", "class", "goalprog", "status", "HiGHS", "ratio")
            ratios = []
            for name, folder in self.classes():
                ours, summary = self.goalprog(job, folder)
                patience = self.options.patience * target * ours.seconds or None
                run, theirs = self.baseline("peer.py", job, folder, patience)
                values = [level["value"] for level in summary["levels"]]
                outcome = "stopped" if run.stopped else judge(theirs, values, JOBS[job].gap)
                ratios.append(run.seconds / ours.seconds)
                cells = verdict(summary), f"{describe(run)}, {outcome}", f"{ratios[-1]:.1f}"
                row(name, describe(ours), *cells)
            summarise(ratios, f"target {target}")

    def wpi(self):
        heading("wpi, against the peer", "year", "goalprog", "status", "HiGHS", "ratio", "target")
        for year in ("wpi-2017", "wpi-2018", "wpi-2019"):
            if not (folder := OUTSIDE / year).is_dir():
                row(year, "skipped: ../shared/data is not here")
                continue
            ours, summary = self.run(json.dumps({"extends": str(folder / "priorities.yaml")}))
            run = timed([ROOT / "benchmarks" / "wpi_peer.py", folder])
            values = {goal["goal"]: goal["value"] for goal in summary["goals"]}
            values["placed"] += summary["cadets"]
            levels = [
                values[name] for name in ("placed", "choices_top_1", "women", "afsc_preference")
            ]
            outcome = judge(json.loads(run.output.splitlines()[-1])["values"], levels, 1e-6)
            ratio = f"{run.seconds / ours.seconds:.1f}"
            row(year, describe(ours), verdict(summary), f"{describe(run)}, {outcome}", ratio, "10")

    def rules(self):
        """Teams, reviews and courses. Both must reach the same counts or totals."""
        heading("rules, against the peer", "set", "goalprog", "status", "HiGHS", "ratio", "target")
        for name in ("sdu-2016", "sdu-2019", "reviews-3", "umass-2024"):
            if not (folder := OUTSIDE / name).is_dir():
                row(name, "skipped: ../shared/data is not here")
                continue
            out = self.scratch / name
            ours = median(["-m", "goalprog", "run", folder / "priorities.yaml", "--out", out], 3)
            theirs = median([ROOT / "benchmarks" / "rules_peer.py", folder], 3)
            with (out / "assignments.csv").open(encoding="utf-8-sig") as file:
                pairs = [pair for pair in csv.DictReader(file) if pair["place"]]
            values = json.loads(theirs.output)["values"]
            found = [
                sum(pair["choice"] == str(k + 1) for pair in pairs) for k in range(len(values))
            ]
            if name.startswith("umass"):
                found = [len(pairs), sum(float(pair["weight"]) for pair in pairs)]
            status = verdict(json.loads((out / "summary.json").read_bytes()))
            peer = f"{describe(theirs)}, {'the same' if found == values else 'DIFFERENT'}"
            row(name, describe(ours), status, peer, f"{theirs.seconds / ours.seconds:.1f}", "1")

    def wide(self):
        schools.race(self)

    def waits(self):
        """The commands that solve several times, on the shipped class."""
        heading("longer waits", "command", "goalprog", "plain runs", "target")
        file, out = ROOT / "priorities" / "2022.yaml", self.scratch / "waits"
        unit = median(["-m", "goalprog", "run", file, "--out", out], 3).seconds
        for name, arguments, target in [
            ("--trades", ["run", file, "--trades", "--out", out], "1.7"),
            ("compare", ["compare", file, "--out", self.scratch / "compared"], "1.7"),
            ("verify", ["verify", out], "6"),
        ]:
            run = median(["-m", "goalprog", *arguments], 1 if name == "verify" else 3)
            row(name, describe(run), f"{run.seconds / unit:.1f}", target)

    def grid(self):
        """Each mix with a limit of ten plain runs, and if it takes over two, again with two."""
        folders = {name: folder for name, folder in self.classes() if name not in GENERATED}
        for seed, (name, settings) in enumerate(FRESH.items(), 10):
            folders[name] = self.generate(name, seed, **settings)

        units = {place: self.plain(folder).seconds for place, folder in folders.items()}
        heading("grid", "class", "mix", "goalprog", "status", "plain runs", "within two")
        ratios = []
        for mix in mixes(list(folders), self.options.seed):
            unit, job = units[mix.place], (folders[mix.place], mix.settings())
            ours, summary = self.limited(*job, 10 * unit)
            ratios.append(ours.seconds / unit)
            hurried = self.limited(*job, 2 * unit)[1] if ratios[-1] > 2 else summary
            cells = verdict(summary), f"{ratios[-1]:.1f}", shortfall(hurried, summary)
            row(mix.place, mix.name, describe(ours), *cells)
        summarise(ratios, "target at most 3, with every mix proven")

    def against_baselines(self, job):
        heading(job, "class", "goalprog", "status", "values", "SCIP", "HiGHS", "ratio")
        ratios = []
        for name, folder in self.classes():
            ours, summary = self.goalprog(job, folder)
            values = [level["value"] for level in summary["levels"]]
            shown = ", ".join(f"{value:.10g}" for value in values)
            if summary["status"] != "optimal":
                row(name, describe(ours), verdict(summary), shown, "not run", "not run", "none")
                continue
            patience = self.options.patience * TARGETS[job] * ours.seconds or None
            reached, spent, cells = [], [], []
            for solver in ("SCIP", "HIGHS"):
                run, theirs = self.baseline(
                    "literal.py", job, folder, min(reached, default=patience), solver_name=solver
                )
                outcome = "stopped" if run.stopped else judge(theirs, values, JOBS[job].gap)
                (spent if outcome.startswith(("worse", "none")) else reached).append(run.seconds)
                cells.append(f"{describe(run)}, {outcome}")
            baseline = min(reached or spent)
            ratios.append(baseline / ours.seconds)
            floor = "at least " if patience and baseline >= patience else ""
            row(name, describe(ours), summary["status"], shown, *cells, f"{floor}{ratios[-1]:.1f}")
        summarise(ratios, f"target {TARGETS[job]}")

    def tiered(self):
        heading("tiered", "class", "tiered", "weighted", "status", "ratio")
        ratios = []
        for name, folder in self.classes():
            (tiers, summary), (weighted, _) = (
                self.goalprog("tiered", folder),
                self.goalprog("run1", folder),
            )
            ratios.append(tiers.seconds / weighted.seconds)
            row(name, describe(tiers), describe(weighted), summary["status"], f"{ratios[-1]:.1f}")
        summarise(ratios, "target at most 3")

    def plain(self, folder=SHIPPED):
        return self.run(json.dumps(plain() | {"data": str(folder)}))[0]

    def greedy(self):
        heading("greedy", "class", "goalprog", "proven", "plain runs", "target")
        for name, folder in self.classes():
            if name in ("shipped", "class-a"):
                unit, file = self.plain(folder).seconds, self.scratch / "greedy.yaml"
                file.write_text(JOBS["run1"].priorities(folder, time_limit=80 * unit))
                run = timed(["-m", "goalprog", "greedy", file, "--json", "--out", self.scratch])
                proven = f"""{run.output.count('"status": "optimal"')} of 8"""
                row(name, describe(run), proven, f"{run.seconds / unit:.1f}", "at most 40")

    def small(self):
        """The grid again, on a class of 100 cadets."""
        unit, folder = self.plain().seconds, self.generate("small", 0, cadets=100)
        heading("100 cadets", "mix", "goalprog", "status", "plain runs of the shipped class")
        ratios = []
        for mix in mixes(["small"], self.options.seed):
            run, summary = self.limited(folder, mix.settings(), 10 * unit)
            ratios.append(run.seconds / unit)
            row(mix.name, describe(run), verdict(summary), f"{ratios[-1]:.1f}")
        summarise(ratios, f"{sum(ratio <= 1 for ratio in ratios)} are within the target of 1")

    def scale(self):
        """At a gap of 1e-4. Then with a limit of 7 plain runs, and with Ctrl-C after 15."""
        unit, folder = self.plain().seconds, self.generate("scale", 0, cadets=100_000)
        columns = "job", "goalprog", "status", "plain runs", "first assignment", "Ctrl-C"
        heading("100,000 cadets", *columns)
        for job in ("run1", "lexicographic"):
            loose = replace(JOBS[job], gap=1e-4)
            run, summary = self.run(loose.priorities(folder, time_limit=100 * unit))
            first, _ = self.run(loose.priorities(folder, time_limit=7 * unit))
            pressed = timed(self.command(loose.priorities(folder)), interrupt=15 * unit)
            ratios = (f"{own.seconds / unit:.0f}" for own in (run, first))
            row(
                job,
                describe(run),
                verdict(summary),
                *ratios,
                f"{pressed.seconds - 15 * unit:.1f} s",
            )

    def page(self):
        """Swapping the last two levels, on a page that has just solved the shipped file."""
        heading(
            "the page", "swap", "goalprog run", "ratio", "the page's first solve", "ratio", "target"
        )
        file, whole, swaps = ROOT / "priorities" / "2022.yaml", [], []
        for _ in range(5):
            whole.append(timed(self.command(json.dumps({"extends": str(file)}))).seconds)
            swaps.append(swap_last_two(file, self.scratch / "scenarios"))
        run, first, swap = map(statistics.median, (whole, *zip(*swaps, strict=True)))
        row(
            f"{swap:.2f} s",
            f"{run:.2f} s",
            f"{swap / run:.2f}",
            f"{first:.2f} s",
            f"{swap / first:.2f}",
            "under 0.5 of a run",
        )

    def cp(self):
        heading("CP-SAT models", "model", "workers", "goalprog", "by hand", "times faster")
        seeds = range(12 * self.options.seed, 12 * self.options.seed + 12)
        for name, (build, tuned) in MODELS.items():
            for workers, (ours, theirs) in race(build, tuned, seeds).items():
                row(name, workers, f"{ours:.2f} s", f"{theirs:.2f} s", f"{theirs / ours:.2f}")

    def linear(self):
        linear.race()

    def startup(self):
        """A run's seconds outside its solve are set against importing the libraries alone."""
        heading("startup", "work", "goalprog", "baseline", "ratio")
        ours, bare = median(["-m", "goalprog", "--help"], 7), median(["-c", "import typer"], 7)
        row("--help", describe(ours), describe(bare), f"{ours.seconds / bare.seconds:.1f}")
        runs = [self.goalprog("run1", SHIPPED) for _ in range(3)]
        outside = statistics.median(run.seconds - summary["seconds"] for run, summary in runs)
        bare = median(["-c", f"import {LIBRARIES}"], 7)
        row(
            "outside the solve", f"{outside:.2f} s", describe(bare), f"{outside / bare.seconds:.1f}"
        )


def judge(theirs, ours, gap):
    """How the baseline's values stand against goalprog's, at the first level where they differ."""
    if theirs is None:
        return "none found"
    for level, (their, our) in enumerate(zip(theirs, ours, strict=True), 1):
        if not math.isclose(their, our, rel_tol=2 * gap, abs_tol=1e-4):
            return f"{'worse' if their < our else 'BETTER'} at level {level} ({their:.10g})"
    return "same"


def shortfall(hurried, best):
    """The highest level at which one run falls short of another, and by how much."""
    for own, other in zip(hurried["levels"], best["levels"], strict=True):
        if not math.isclose(own["best"], other["best"], rel_tol=1e-6):
            return f"{own['goals'][0]}: {own['best']:.6g} against {other['best']:.6g}"
    return "same values"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--quick", action="store_true", help="the peer on two classes, tiered and startup"
    )
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--classes", nargs="+", choices=CLASSES, default=CLASSES)
    parser.add_argument("--seed", type=int, default=1, help="for the generated classes")
    parser.add_argument("--time-limit", type=float, default=60, help="for each run of goalprog")
    parser.add_argument(
        "--patience",
        type=float,
        default=0,
        help="stop a baseline once the ratio is this multiple of its target; 0 never does",
    )
    options = parser.parse_args()
    if options.quick:
        options.parts, options.classes, options.patience = (
            ["peer", "tiered", "startup"],
            ["class-a", "shipped"],
            1,
        )
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch))
        for part in options.parts:
            if part in TARGETS:
                bench.against_baselines(part)
            else:
                getattr(bench, part)()


if __name__ == "__main__":
    main()
