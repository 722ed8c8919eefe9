"""Turn internal column keys into headings for readers."""

from dataclasses import replace

from goalprog.instance.instance import Instance
from goalprog.tables.view import View
from goalprog.terms import Terms
from goalprog.words import capitalised, key

_PLAIN = ("choice", "weight", "tier", "source", "percentile", "pass", "change", "from", "to")


def headed(view: View, terms: Terms) -> View:
    """The view with capitalised headings in the user's nouns, for a page or the terminal."""
    headings = {name: capitalised(text) for name, text in _with_nouns(terms).items()}
    headings |= {name: capitalised(name) for name in _PLAIN}
    return replace(view, header=[headings.get(name, name) for name in view.header])


def in_the_users_words(view: View, instance: Instance) -> View:
    """The view with headings for a workbook: input columns get their original headers back."""
    people, places, headings = (
        instance.people.table,
        instance.places.table,
        _with_nouns(instance.terms),
    )
    given = {"person": people.headers[people.roles["person"]]}
    given |= {
        role: places.headers[places.roles[role]]
        for role in ("place", "target", "cap")
        if role in places.roles
    }
    taken = set(map(key, view.header))
    for role, header in given.items():
        if key(header) not in taken:
            headings[role] = " ".join(header.split())
            taken.add(key(header))
    return replace(view, header=[headings.get(name, name) for name in view.header])


def _with_nouns(terms: Terms) -> dict[str, str]:
    nouns = {"person": terms.person, "people": terms.people, "place": terms.place}
    return {
        terms.key(name): text
        for name, text in (nouns | {"place_score": f"{terms.place} score"}).items()
    }
