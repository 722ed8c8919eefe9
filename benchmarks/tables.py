"""Print measurements as Markdown tables."""

import statistics


def describe(run):
    return f"{run.seconds:.{2 if run.seconds < 10 else 0}f} s, {run.megabytes:,.0f} MB"


def heading(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def summarise(ratios, target):
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"\nGeometric mean of {len(ratios)}: {mean:.1f}; {target}.", flush=True)


def verdict(summary):
    """`optimal`, or the highest level that is not proven and its relative gap."""
    for number, level in enumerate(summary["levels"], 1):
        if level["status"] != "optimal":
            gap = (level["bound"] - level["best"]) / max(abs(level["best"]), 1e-9)
            return f"level {number} unproven, gap {gap:.0e}"
    return summary["status"]
