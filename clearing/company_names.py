"""Names that may be one company's. They are only ever queried, because two companies can be that alike."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from clearing.refusal import quoted

_LEGAL_FORMS = frozenset(("ltd", "limited", "plc", "llp", "lp", "inc", "co", "company", "cic", "gmbh", "dac"))


def _gist(name: str) -> str:
    """Without case, accents, spacing, punctuation, "the" or a legal form."""
    bare = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    words = re.findall(r"[^\W_]+", bare.casefold().replace("&", " and ").replace(".", ""))
    while len(words) > 1 and words[-1] in _LEGAL_FORMS:
        words.pop()
    return "".join(words[1:] if len(words) > 1 and words[0] == "the" else words) or name


class CompanyNames:
    def __init__(self, names: Iterable[str] = ()) -> None:
        self._by_gist: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for name in names:
            self.add(name)

    def add(self, name: str) -> None:
        self._by_gist[_gist(name)][name] = None

    def near(self, name: str) -> str | None:
        """Another that is spelt almost alike, unless this very name is known."""
        alike = self._by_gist.get(_gist(name), {})
        return None if name in alike else next(iter(alike), None)


def lookalikes(new_names: Iterable[str], known_names: Iterable[str] = ()) -> list[str]:
    """A sentence for each new name that is near a known one, or an earlier new one."""
    names, sentences = CompanyNames(known_names), []
    for name in dict.fromkeys(new_names):
        if other := names.near(name):
            pair = f"{quoted(other)} and {quoted(name)}"
            sentences.append(f"{pair} count as two companies. If they are one, spell them alike.")
        names.add(name)
    return sentences
