"""Say `student` for `cadet` and `centre` for `AFSC`, or whatever a priorities file asks for.

Every sentence is written once, in the Air Force's words, and put into the user's on its way out.
"""

import re
from dataclasses import dataclass
from typing import Any

_NOUN = re.compile(
    r"`[^`]*`|\{[^}]*}|\bcolumn (?:cadet|afsc)\b"  # what the user types, and their own headers
    r"|(?<![\w./\\-])(?:(?P<article>[Aa]n?) )?(?P<noun>[Cc]adet|AFSC|afsc)"
    r"(?:(?P<plural>s)|(?=_preference|_score|\b))(?![^\W_]|_(?!preference|score)|[/\\]|\.\w)"
)
_OPENING = re.compile(r"(^|[.?>] ?|- )$")
_WORDED = ("sentences", "warnings", "notes", "violations", "detail", "failures")
"""The keys of a summary under which there are sentences."""


@dataclass(frozen=True)
class Vocabulary:
    cadet: tuple[str, str] | None = None
    afsc: tuple[str, str] | None = None
    """The singular and the plural."""

    def __call__(self, text: str) -> str:
        return _NOUN.sub(self._said, text) if self.cadet or self.afsc else text

    def _said(self, match: re.Match[str]) -> str:
        noun = match["noun"]
        if not (forms := noun and (self.cadet if noun.casefold() == "cadet" else self.afsc)):
            return match[0]
        word = forms[bool(match["plural"])]
        if article := match["article"]:
            return f"{article[0]}{'n' * bool(re.match(r'(?i)[aeio]|u(?!ni|s)', word))} {word}"
        opens = noun == "AFSC" and _OPENING.search(
            match.string[max(match.start() - 2, 0) : match.start()]
        )
        return word[0].upper() + word[1:] if noun == "Cadet" or opens else word

    def within(self, content: Any, worded: bool = False) -> Any:
        """A summary with its sentences changed, and its keys and names as they were."""
        if not (self.cadet or self.afsc):
            return content
        if isinstance(content, dict):
            return {k: self.within(v, worded or k in _WORDED) for k, v in content.items()}
        if isinstance(content, list):
            return [self.within(item, worded) for item in content]
        return self(content) if worded and isinstance(content, str) else content


def with_plural(noun: str) -> tuple[str, str]:
    if re.search(r"[^aeiou]y$", noun):
        return noun, f"{noun[:-1]}ies"
    return noun, noun + ("es" if re.search(r"(s|x|z|ch|sh)$", noun) else "s")
