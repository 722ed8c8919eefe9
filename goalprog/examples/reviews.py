"""Generate synthetic reviewers and their bids on papers. No real person is in it."""

import numpy as np

from goalprog.tables.delimited import write_csv

_PAPERS_A_REVIEWER, _FEWEST_REVIEWERS, _REVIEWERS_AN_INSTITUTE, _AREAS = 1.25, 8, 3, 5
_MOST_BIDS = 60
"""The papers that each reviewer sees. They may review no other."""
_SHARE_IN_CONFLICT = 0.04
_YES, _MAYBE = 1.9, 1.1
"""The interest above which a reviewer makes each bid."""


def review_tables(count: int, seed: int) -> dict[str, bytes]:
    random, count = np.random.RandomState(seed), max(count, _FEWEST_REVIEWERS)
    papers = int(_PAPERS_A_REVIEWER * count)
    ids = [f"R{k + 1:0{len(str(count))}}" for k in range(count)]
    codes = [f"P{k + 1:0{len(str(papers))}}" for k in range(papers)]
    area, appeal = random.randint(_AREAS, size=papers), random.normal(0, 0.5, papers)
    bids = []
    for reviewer in ids:
        seen = np.sort(random.permutation(papers)[:_MOST_BIDS])
        seen = seen[random.random_sample(len(seen)) > _SHARE_IN_CONFLICT]
        interest = (
            (area[seen] == random.randint(_AREAS)) + appeal[seen] + random.normal(0, 0.6, len(seen))
        )
        bid = 3 - (interest > _MAYBE) - (interest > _YES)
        bids += [[reviewer, codes[paper], int(k)] for paper, k in zip(seen, bid, strict=True)]
    institutes = random.permutation(count) // _REVIEWERS_AN_INSTITUTE + 1
    loads = random.choice([4, 5, 5, 6], count).tolist()
    reviewers = ([ids[k], f"Institute {institutes[k]}", loads[k]] for k in range(count))
    return {
        "reviewers.csv": write_csv(["Reviewer", "Institute", "Most papers"], reviewers),
        "papers.csv": write_csv(["Paper", "Reviews"], ([code, 3] for code in codes)),
        "bids.csv": write_csv(["Reviewer", "Paper", "Rank"], bids),
    }
