"""Whether a few names are Cyrillic in Windows-1251 or Chinese in GBK, judged by how each script is spelt."""

import re
import unicodedata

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


def cyrillic_or_chinese(sample: bytes) -> str | None:
    """The encoding, or None if the bytes look like neither, nor like the Korean that resembles Chinese."""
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
