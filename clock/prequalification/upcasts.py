"""Takes the decisions in a version 1 event to version 2."""

from clearing.documents import Document
from clock.upcasts import sentences_kept

_detail_kept = sentences_kept("detail")


def decisions_kept(event: Document) -> Document:
    return {**event, "decisions": [_reasons_kept(each) for each in event["decisions"]]}


def decision_kept(event: Document) -> Document:
    return {**event, "decision": _reasons_kept(event["decision"])}


def _reasons_kept(decision: Document) -> Document:
    """The reason for an override was typed by the operator, so it stays as text and is still checked."""
    reasons = [each if each["code"] == "overridden" else _detail_kept(each) for each in decision["reasons"]]
    return {**decision, "reasons": reasons}
