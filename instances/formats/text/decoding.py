"""From a file's bytes, in any encoding and with any line ending, to UTF-8 with line feeds."""

import codecs
import re
from itertools import islice

from instances.errors import InputError, quoted
from instances.formats.notes import Note
from instances.formats.options import flag

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = (
    "cp1252 cp1250 cp1251 cp1253 cp1254 cp1255 cp1256 cp1257 cp932 gb18030 cp949 cp950 mac_roman cp850"
)
_PIECE = 2**22


def to_utf8(data: bytes, encoding: str | None, note: Note) -> bytes:
    """The result stays bytes, since a str can take four times the memory."""
    encoding = encoding or _evident_encoding(data)
    try:
        text = _recode(data, encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise InputError(
                f"the file is not valid {encoding}; name its {flag('encoding', 'NAME')}"
            ) from None
        text = _from_code_page(data, note)
    text = text.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")
    if b"\0" in text:
        raise InputError("this is neither a text file nor an xlsx workbook")
    return text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _evident_encoding(data: bytes) -> str | None:
    """By the byte-order mark, or by the zero bytes that digits have in UTF-16."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    return None


def _recode(data: bytes, encoding: str) -> bytes:
    if encoding == "utf-8" and data.isascii():
        return data
    try:
        "".encode(encoding)  # Unlike the next line, this refuses codecs that are not for text.
        decoder = codecs.getincrementaldecoder(encoding)()
    except (LookupError, ValueError):
        raise InputError(f"there is no encoding {quoted(encoding)}") from None
    starts = range(0, len(data), _PIECE)
    return b"".join(decoder.decode(data[at : at + _PIECE], at == starts[-1]).encode() for at in starts)


def _from_code_page(data: bytes, note: Note) -> bytes:
    """Nothing in a file tells its code page. Only names depend on the guess, and a note gives it."""
    if b"\0" in data:
        return data
    for encoding in (*_likely_code_pages(data), "latin-1"):
        try:
            text = _recode(data, encoding)
            break
        except UnicodeError:
            continue
    note(
        f"the file is not UTF-8 and was read as {encoding}; if names look wrong, give {flag('encoding', 'NAME')}"
    )
    return text


def _likely_code_pages(data: bytes) -> list[str]:
    """The Western page, unless the text reads clearly better in another."""
    from charset_normalizer import from_bytes

    beyond_ascii = islice(re.finditer(rb"[\x80-\xff][^\n,;\t]{0,200}", data), 200)
    sample = b"\n".join(_whole_word(data, match) for match in beyond_ascii)
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES.split(), threshold=1.0)
    ranked = sorted(matches, key=lambda match: match.chaos - 0.1 * ("cp1252" in match.could_be_from_charset))
    return ["cp1252" if "cp1252" in match.could_be_from_charset else match.encoding for match in ranked]


def _whole_word(data: bytes, match: re.Match[bytes]) -> bytes:
    before = data[max(0, match.start() - 30) : match.start()]
    return re.split(rb"[^A-Za-z ]", before)[-1] + match[0]
