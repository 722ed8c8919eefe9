"""Read columns whose scale may be 0 to 1 or 0 to 100."""

import numpy as np

from goalprog.arrays import Floats
from goalprog.exact import denoise
from goalprog.tables.cells import Cells

_SHARE_BELOW_ONE = 0.04
"""Warn of mixed scales if, on a scale to 100, more than this share of the values is below 1.

By chance, only about one percentile in a hundred is below 1.
"""


def read_fractions(
    cells: Cells, columns: list[str], what: str, scale: int | None, usual: int = 100
) -> Floats:
    """Read columns as fractions from 0 to 1. `what` names the values in messages.

    `scale` is the top of the scale, 1 or 100, if the user gave it. Otherwise `usual` is assumed,
    unless the cells show another. A cell with a percent sign is always a percentage. If `usual` is
    1, no cell may be empty.
    """
    table = cells.table
    values = np.column_stack([cells.numbers(name, required=usual == 1) for name in columns])
    settled = np.column_stack([cells.percent_signs(name) for name in columns])
    advice = ""
    if scale is None:
        # The majority sets the scale, so that one typo is refused and does not rescale the rest.
        bare = values[~settled]
        above, within = (bare > 1).sum(), ((bare > 0) & (bare <= 1)).sum()
        fractional = ((bare > 0) & (bare < 1)).sum()
        scale = 100 if above > (within if usual == 1 else fractional) else 1 if within else usual
        advice = f"; to say otherwise set data.{what}_scale"
        if scale != usual:
            cells.findings.note(f"{table.source}: {what}s are read as running from 0 to {scale}.")
        if scale == 100 and fractional > _SHARE_BELOW_ONE * len(bare):
            mixed = f"{fractional:,} of the {what}s are below 1, where others run to 100"
            cells.findings.warn(f"{table.source}: {mixed}; are they on two scales?")
    if settled.sum() > 1 and 0 < np.nan_to_num(values).max() <= 0.01:
        cells.findings.fault(table.source, f"no {what} is above 1%; are the percent signs a slip?")
    fractions = np.where(settled, values, values / scale)
    for record, column in np.argwhere(fractions > 1):
        cell = table.columns[columns[column]][record]
        cause = f"{cell} is too large, as {what}s here run from 0 to {scale}{advice}"
        cells.findings.fault(table.place(record, columns[column]), cause, f"large {what}")
    return fractions if scale == 1 else denoise(fractions)
