"""JSON text as Python values, with decimals exact and sizes checked first."""

import json
import re
from collections import Counter
from decimal import Decimal, DecimalException
from typing import Any

from instances.errors import InputError, quoted
from instances.formats.registry import FORMAT_VERSION, LATEST_VERSION
from instances.formats.text.lines import Text
from instances.model.limits import MOST_JOBS, check_job_count

MOST_OBJECTS = 2 * MOST_JOBS + 100_000
MOST_VALUES = 10 * MOST_JOBS


def read_documents(text: Text) -> list[Any]:
    """The values in a file: one, those of one list, or several in a row, as in JSON Lines."""
    _check_size(text.data)
    source = text.data.decode()
    decoder = json.JSONDecoder(parse_float=Decimal, object_pairs_hook=_object, strict=False)
    documents, position = [], 0
    try:
        while next_value := re.compile(r"\S").search(source, position):
            document, position = decoder.raw_decode(source, next_value.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: {_cause(error)}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply: the limit is some hundreds of levels") from None
    except InputError:
        raise
    except (ValueError, DecimalException):
        raise InputError("a number in the JSON is far past the limit of 2^60") from None
    return documents[0] if len(documents) == 1 and isinstance(documents[0], list) else documents


def check_version(document: dict[str, Any]) -> int:
    """The version, if it is one that this bnb reads."""
    version = document.get("version", FORMAT_VERSION)
    if str(version).removesuffix(".0") not in map(str, range(1, LATEST_VERSION + 1)):
        raise InputError(
            f"the file is of format version {quoted(version)}, and this bnb reads up to {LATEST_VERSION}"
        )
    return int(str(version).removesuffix(".0"))


def _check_size(data: bytes) -> None:
    """Parsed JSON can take thirty times the memory of its text, so count before parsing."""
    check_job_count(data.count(b'"duration":'))
    for sign, things, most in (
        (b"{", "objects, nested or not", MOST_OBJECTS),
        (b"[", "lists, nested or not", MOST_OBJECTS),
        (b",", "values", MOST_VALUES),
    ):
        if data.count(sign) > most:
            raise InputError(f"the JSON passes the limit of {most:,} {things}, for {MOST_JOBS:,} jobs")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(twice, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise InputError(f"the key {quoted(twice)} comes twice in one object")
    return members


def _cause(error: json.JSONDecodeError) -> str:
    found = error.doc[error.pos : error.pos + 20].partition("\n")[0]
    if not found:
        return "the JSON ends too early"
    follows_comma = found[0] in "]}" and error.doc[: error.pos].rstrip().endswith(",")
    if follows_comma or "trailing comma" in error.msg:  # From Python 3.13, the place is the comma's.
        return "JSON allows no comma before a closing bracket"
    if found.startswith(("//", "/*", "#")):
        return "JSON allows no comments"
    return f"not valid JSON: {error.msg.lower().removesuffix(' at')} at {quoted(found)}"
