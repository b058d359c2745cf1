"""From a file's bytes, in any encoding and with any line ending, to UTF-8 with line feeds."""

import codecs
import re
import unicodedata

from instances.errors import InputError, quoted
from instances.formats.messages import Note
from instances.formats.options import flag

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = "cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp932 gb18030 cp949 cp950 mac_roman cp850"
_NOT_WESTERN = r"[^\0-\x7fÀ-ÿœ\xa0€£§°µ²©®«»‘’“”„–—…•]|[^\0-\x7f]{3}"
"""A sign that Western text seldom has, or three accented letters in a row."""
_SAMPLE = 2**16
_PIECE = 2**22


def to_utf8(data: bytes, encoding: str | None, note: Note) -> bytes:
    """The result stays bytes, since a str can take four times the memory."""
    encoding = encoding or _evident_encoding(data)
    try:
        text = _recode(data, encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise InputError(f"the file is not valid {encoding}; give {flag('encoding', 'NAME')}") from None
        text = _from_code_page(data, note)
    text = text.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a\0")
    if b"\r" not in text:
        return text
    return text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _evident_encoding(data: bytes) -> str | None:
    """The encoding by the byte-order mark, or by the zero bytes that digits have in UTF-16."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    return None


def _recode(data: bytes, encoding: str, errors: str = "strict") -> bytes:
    if encoding == "utf-8" and data.isascii():
        return data
    try:
        "".encode(encoding)  # Unlike the next line, this refuses codecs that are not for text.
        decoder = codecs.getincrementaldecoder(encoding)(errors)
    except (LookupError, ValueError):
        raise InputError(f"there is no encoding {quoted(encoding)}") from None
    starts = range(0, len(data), _PIECE)
    return b"".join(decoder.decode(data[at : at + _PIECE], at == starts[-1]).encode() for at in starts)


def _from_code_page(data: bytes, note: Note) -> bytes:
    """Nothing in a file tells its code page. Only names depend on the guess, and a note gives it."""
    if b"\0" in data:
        return data
    encoding = _likely_encoding(_sample(data))
    note(
        f"the file is not valid UTF-8 and was read as {encoding};"
        f" if names look wrong, give {flag('encoding', 'NAME')}"
    )
    return _recode(data, encoding, errors="replace")


def _sample(data: bytes) -> bytes:
    """The first cells or phrases that hold more than ASCII."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 100) if first else 0
    phrases = re.split(rb'[\r\n,;\t"]', data[start : start + _SAMPLE])
    return b"\n".join(phrase for phrase in phrases if not phrase.isascii())


def _likely_encoding(sample: bytes) -> str:
    """A few names are too little for statistics, so the usual cases are recognised first."""
    as_utf8 = re.findall(r"[^\0-\x7f]", sample.decode(errors="replace"))
    if 3 * as_utf8.count("\ufffd") < len(as_utf8):
        return "utf-8"
    in_latin_words = re.search(rb"[A-Za-z][\x80-\xff]|[\x80-\xff][A-Za-z]", sample)
    is_western = not re.search(_NOT_WESTERN, sample.decode("cp1252", errors="replace"))
    if not (is_western and in_latin_words) and (encoding := _cyrillic_or_chinese(sample)):
        return encoding
    if is_western:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES.split(), threshold=1.0).best()
    return best.encoding if best else "cp1252"


_VOWELS = "аеёиоуыэюяіїє"
_COMMONEST = "оеаинтсрвлкмдпуі"
"""These letters make up over four fifths of Russian or Ukrainian text."""
_MISSPELT = rf"\b[ьъы]|(?<![{_VOWELS}ь])\Bй(?!о)|[{_VOWELS}й][ьъы]|ъ(?![еёюя])|[^\W{_VOWELS}]{{6}}"
_COMMON_HANZI = range(0xB0, 0xD8)
"""The first bytes of the 3,755 commonest Chinese characters. Korean shares three fifths of them."""
_PLAIN_SYLLABLE = (
    "[^\u1101\u1104\u1108\u110a\u110d][^\u1164\u116b\u1170][\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?"
)
"""With no double consonant and no rare vowel, and ending in a vowel or in k, n, l, m, p or ng."""
_SURELY_KOREAN = 8
"""Of so many Chinese characters, some would lie outside Korean's range, 98 times in 100."""


def _cyrillic_or_chinese(sample: bytes) -> str | None:
    """The encoding of a few names, judged by how each script is spelt. None if they look like neither, nor
    like the Korean that resembles Chinese."""
    if _is_cyrillic(sample):
        return "cp1251"
    return None if not _is_chinese(sample) else "cp949" if _is_korean(sample) else "gb18030"


def _is_cyrillic(sample: bytes) -> bool:
    """Words of Cyrillic letters alone, in a regular case. Capitals and Chinese have the same bytes, so words
    all in capitals must look the more like language."""
    text = sample.decode("cp1251", errors="replace")
    if re.search(r"[^\0-\x7fА-яЁёІіЇїЄєҐґ№«»–—’“”…°\xa0]", text):
        return False
    words = [word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()]
    regular = [word for word in words if re.fullmatch(r"[А-ЯЁІЇЄҐ]?[а-яёіїєґ]+|[А-ЯЁІЇЄҐ]+", word)]
    spoken = [word.lower() for word in regular if len(word) > 3 or not word.isupper()] or regular
    letters = "".join(spoken).lower()
    faults = len(words) - len(regular) + sum(bool(re.search(_MISSPELT, word.lower())) for word in spoken)
    if len(letters) < 3 or 10 * faults > len(words):
        return False
    common, vowels = (
        sum(letter in kind for letter in letters) / len(letters) for kind in (_COMMONEST, _VOWELS)
    )
    is_lower = not all(map(str.isupper, regular))
    return common >= (0.5 if is_lower or not _is_chinese(sample) else 0.75) and 0.2 <= vowels <= 0.7


def _is_chinese(sample: bytes) -> bool:
    pairs = re.findall(rb"(?s)[\x80-\xff].?", sample)
    if not all(len(pair) == 2 and pair.decode("gbk", errors="ignore") > "\x7f" for pair in pairs):
        return False
    firsts = [first if second > 0xA0 else 0 for first, second in pairs if first not in (0xA1, 0xA3)]
    return sum(first in _COMMON_HANZI for first in firsts) > 0.7 * len(firsts)


def _is_korean(sample: bytes) -> bool:
    """Its words are parted by spaces. Most of its syllables are plain, unlike those that Chinese gives."""
    text = sample.decode("cp949", errors="replace")
    signs = {sign for sign in text if sign.isalpha() and not sign.isascii()}
    if len(signs) < 2 or not all("가" <= sign <= "힣" for sign in signs):
        return False
    plain = [sign for sign in signs if re.fullmatch(_PLAIN_SYLLABLE, unicodedata.normalize("NFD", sign))]
    return (
        len(plain) > 0.8 * len(signs)
        or len(signs) >= _SURELY_KOREAN
        or bool(re.search("[가-힣] [가-힣]", text))
    )
