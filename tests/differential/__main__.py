"""The long differential run: `python -m tests.differential programs 0 2000`.

It prints each case that is not `optimal`, and then the counts. A false claim fails the run.
"""

import argparse
import sys
import time
from collections import Counter

from tests.differential import classes, programs, sparse

TRIALS = {
    "programs": programs.trial,
    "classes": classes.trial,
    "continuous": sparse.continuous_trial,
    "mixed": sparse.mixed_trial,
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("kind", choices=list(TRIALS))
parser.add_argument("seeds", type=int, nargs=2, help="the first, and one past the last")
options = parser.parse_args()
trial = TRIALS[options.kind]

counts = Counter()
for seed in range(*options.seeds):
    started, why = time.monotonic(), ""
    try:
        outcome = trial(seed)
    except AssertionError as error:
        outcome, why = "FALSE", error
    counts[outcome] += 1
    if outcome != "optimal":
        print(f"{seed}: {outcome} in {time.monotonic() - started:.1f} s {why}", flush=True)
print(dict(counts))
sys.exit(bool(counts["FALSE"]))
