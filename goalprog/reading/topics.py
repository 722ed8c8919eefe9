"""Read the topics that people choose, when each topic stands for all the places that have it."""

from dataclasses import replace

import numpy as np

from goalprog.errors import Findings, refuse, suggestion
from goalprog.instance.instance import Places, Topics
from goalprog.instance.pairs import NOWHERE
from goalprog.tables.cells import Cells
from goalprog.tables.values import look_alikes
from goalprog.words import key, listing, quoted


def with_topics(places: Places, header: str, findings: Findings) -> Places:
    """The places, with the values of the column `header` as what people choose."""
    table, terms = places.table, findings.terms
    if (column := key(header)) not in table.columns:
        near = suggestion(header, table.headers.values())
        raise refuse(table.header_place, f"there is no column {header} for data.choose_by{near}")
    cells = Cells(table, findings).read(column, str, "")
    spelt = {key(cell): cell for cell in reversed(cells) if cell}
    numbers = {topic: number for number, topic in enumerate(spelt)}
    of_place = np.array([numbers.get(key(cell), NOWHERE) for cell in cells], np.intp)

    if without := [places.ids[place] for place in np.flatnonzero(of_place == NOWHERE)]:
        findings.warn(
            f"{table.source}: {header} is empty for {listing(without)}, which nobody can choose."
        )
    for values in look_alikes(cells):
        different = f"{listing(list(map(quoted, values)))} count as different values of {header}"
        findings.warn(f"{table.source}: {different}. If they are the same, spell them alike.")
    findings.note(
        terms.fill(
            "A choice names a value of {header}, and holds for every {place} that has it.",
            header=header,
        )
    )
    topics = Topics(tuple(spelt.values()), table, {}, column_key=column, of_place=of_place)
    return replace(places, topics=topics)
