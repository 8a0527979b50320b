"""Names that may be one company's, and IDs that may be one CMU's. They are queried, never merged."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable

from clearing.refusal import quoted

_LEGAL_FORMS = frozenset(("ltd", "limited", "plc", "llp", "lp", "inc", "co", "company", "cic", "gmbh", "dac"))
# Cyrillic and Greek letters that cannot be told from Latin ones on a screen.
_TWINS = str.maketrans(
    "\u0410\u0412\u0415\u041a\u041c\u041d\u041e\u0420\u0421\u0422\u0425\u0430\u0435\u043e\u0440\u0441\u0443\u0445\u0456"
    "\u0391\u0392\u0395\u0397\u0399\u039a\u039c\u039d\u039f\u03a1\u03a4\u03bf",
    "ABEKMHOPCTXaeopcyxiABEHIKMNOPTo",
)


def _gist(name: str) -> str:
    """Without case, accents, spacing, punctuation, "the" or a legal form."""
    bare = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    words = re.findall(r"[^\W_]+", bare.translate(_TWINS).casefold().replace("&", " and ").replace(".", ""))
    while len(words) > 1 and words[-1] in _LEGAL_FORMS:
        words.pop()
    return "".join(words[1:] if len(words) > 1 and words[0] == "the" else words) or name


def _id_gist(identifier: str) -> str:
    """Without case, punctuation or leading zeros, which a spreadsheet drops."""
    parts = re.findall(r"[0-9]+|[^\W\d_]+", unicodedata.normalize("NFKC", identifier).casefold())
    return "".join(f"{part.lstrip('0')} " if part.isdecimal() else part for part in parts) or identifier


class CompanyNames:
    def __init__(self, names: Iterable[str] = (), gist: Callable[[str], str] = _gist) -> None:
        self._gist = gist
        self._by_gist: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for name in names:
            self.add(name)

    def add(self, name: str) -> str | None:
        """Returns what `near` would have."""
        alike = self._by_gist[self._gist(name)]
        other = None if name in alike else next(iter(alike), None)
        alike[name] = None
        return other

    def near(self, name: str) -> str | None:
        """Another that is spelt almost alike, unless this very name is known."""
        alike = self._by_gist.get(self._gist(name), {})
        return None if name in alike else next(iter(alike), None)


class Identifiers(CompanyNames):
    def __init__(self, identifiers: Iterable[str] = ()) -> None:
        super().__init__(identifiers, _id_gist)


def lookalikes(
    new_names: Iterable[str], known_names: Iterable[str] = (), things: str = "companies"
) -> list[str]:
    """A sentence for each new name that is near a known one, or an earlier new one."""
    return _queries(CompanyNames(known_names), new_names, things)


def lookalike_ids(new_ids: Iterable[str], known_ids: Iterable[str] = (), things: str = "CMUs") -> list[str]:
    return _queries(Identifiers(known_ids), new_ids, things)


def _queries(names: CompanyNames, new_names: Iterable[str], things: str) -> list[str]:
    sentences = []
    for name in dict.fromkeys(new_names):
        if other := names.add(name):
            pair = f"{quoted(other)} and {quoted(name)} count as two {things}"
            if unicodedata.normalize("NFC", other) == unicodedata.normalize("NFC", name):
                pair += ", because their accents are stored in different ways"
            sentences.append(f"{pair}. If they are one, spell them alike.")
    return sentences
