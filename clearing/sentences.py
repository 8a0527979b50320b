"""Sentences that the rules give. A log holds a code and figures, so rewording breaks no proof."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from string import Formatter
from typing import Any, Self

from pydantic_core import core_schema

from clearing.documents import AS_STORED, Document, key_of
from clearing.exact import bad_value, decimal_text
from clearing.refusal import quoted

# The code of a sentence that a version 1 event holds in full. Its one figure is that `text`.
VERBATIM = "verbatim"
SCHEMA = {"type": "string", "description": "A sentence for people. It may be reworded."}

_PLACES = {"_pence": 2, "_kw": 3, "_mills": 3}

# Numbers and dates are spelt as in any document.
Figure = str | tuple["Figure", ...]


class Sentence(str):
    """Text for people that remembers the code and the figures from which it was made."""

    code: str
    figures: Mapping[str, Figure]

    def __new__(cls, text: str, code: str, figures: Mapping[str, Figure]) -> Self:
        sentence = super().__new__(cls, text)
        sentence.code = code
        sentence.figures = figures
        return sentence

    def __reduce__(self) -> tuple[Any, ...]:
        return Sentence, (str(self), self.code, self.figures)


class _Filler(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        match format_spec:
            case "pounds":
                return f"{'-' * value.startswith('-')}£{Decimal(value.removeprefix('-')):,f}"
            case "mw":
                return f"{Decimal(value):,f} MW"
            case "list":
                return ", ".join(value)
        return format(value, format_spec)


_FILLER = _Filler()


@dataclass(frozen=True, eq=False)
class Wording:
    """The sentences of one part of the rules, by code. `Annotated[str, wording]` is a field that holds one.

    A template names its figures, as in "{price:pounds}", "{mw:mw}" and "{ids:list}", or is a function of
    them. Once released, a code and its figures never change. Its words may.
    """

    templates: Mapping[str, str | Callable[..., str]] = field(repr=False)
    takes_own_words: bool = False

    def say(self, code: str, /, **figures: object) -> Sentence:
        """A figure is named as a record's field is: `price_pence=5210` is held as `"price": "52.10"`."""
        spelt = {key_of(name.removesuffix("_mills")): _spelt(name, value) for name, value in figures.items()}
        return self._sentence(code, spelt)

    def or_own_words(self) -> Self:
        """For a field that may hold what a person typed instead, which is stored as it is."""
        return replace(self, takes_own_words=True)

    def _sentence(self, code: str, figures: Mapping[str, Figure]) -> Sentence:
        template = "{text}" if code == VERBATIM else self.templates[code]
        text = _FILLER.vformat(template, (), figures) if isinstance(template, str) else template(**figures)
        return Sentence(text, code, figures)

    def _restored(self, stored: object) -> Figure:
        match stored:
            case str():
                return stored
            case list():
                return tuple(map(self._restored, stored))
            case {"code": str(code), "figures": dict(figures), **rest} if not rest:
                if code != VERBATIM and code not in self.templates:
                    raise bad_value("newer_format", f"the sentence {quoted(code)} needs a newer Clockfall")
                return self._sentence(code, {name: self._restored(each) for name, each in figures.items()})
        raise ValueError("this must be a code with its figures")

    def _read(self, value: object, info: core_schema.ValidationInfo) -> str:
        if isinstance(value, str) and (info.context is not AS_STORED or self.takes_own_words):
            return value
        try:
            sentence = self._restored(value)
        except (ArithmeticError, AttributeError, LookupError, TypeError):
            raise ValueError("these figures do not fit their code") from None
        if not isinstance(sentence, Sentence):
            raise ValueError("this must be a code with its figures")
        return sentence

    def _write(self, text: str, info: core_schema.SerializationInfo) -> object:
        if info.context is not AS_STORED:
            return str(text)
        if not (isinstance(text, Sentence) or self.takes_own_words):
            raise AssertionError("a sentence that is stored comes from `Wording.say`")
        return _stored(text)

    def __get_pydantic_core_schema__(self, *_: object) -> core_schema.CoreSchema:
        writer = core_schema.plain_serializer_function_ser_schema(self._write, info_arg=True)
        return core_schema.with_info_plain_validator_function(self._read, serialization=writer)

    def __get_pydantic_json_schema__(self, *_: object) -> Document:
        return dict(SCHEMA)


def _spelt(name: str, value: object) -> Figure:
    match value:
        case str():
            return value
        case int():
            places = next((places for unit, places in _PLACES.items() if name.endswith(unit)), 0)
            return decimal_text(value, places) if places else str(value)
        case date():
            return value.isoformat()
        case tuple() | list():
            return tuple(_spelt(name, each) for each in value)
    raise TypeError(f"{name} cannot be a figure of a sentence")


def _stored(figure: Figure) -> object:
    if isinstance(figure, Sentence):
        return {
            "code": figure.code,
            "figures": {name: _stored(each) for name, each in figure.figures.items()},
        }
    return figure if isinstance(figure, str) else [_stored(each) for each in figure]


def verbatim(text: str) -> Document:
    return {"code": VERBATIM, "figures": {"text": text}}


def is_verbatim(stored: object) -> bool:
    return isinstance(stored, dict) and stored.get("code") == VERBATIM and "figures" in stored
