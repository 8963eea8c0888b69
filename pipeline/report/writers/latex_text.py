"""Any text, such as a user's names, as LaTeX that compiles."""

import unicodedata

_SYMBOLS = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    # Without braces, these would be arguments of a \\ before them.
    **{mark: f"{{{mark}}}" for mark in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "×": r"$\times$",
    "†": r"\dag{}",
    "–": "--",
    "−": "$-$",
}
# The letters and combining accents that pdfLaTeX's default fonts have, besides ASCII.
_SAFE_LETTERS = "ßæœøłÆŒØŁ"
_SAFE_ACCENTS = set("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327")
_END_OF_LATIN_EXTENDED_A = "\u0180"


def escape(text: str) -> str:
    one_line = unicodedata.normalize("NFC", " ".join(text.split()))
    # LaTeX would join two hyphens into a dash.
    return "-{}-".join("".join(map(_letter, part)) for part in one_line.split("--"))


def _letter(letter: str) -> str:
    if letter in _SYMBOLS:
        return _SYMBOLS[letter]
    if _is_in_default_fonts(letter):
        return letter
    # pdfLaTeX stops at a letter that it has no font for, so only a Unicode engine gets the letter.
    code = f"(U+{ord(letter):04X})"
    if not letter.isprintable():
        return code
    return rf"\ifdefined\Umathcode {letter}\else {code}\fi{{}}"


def _is_in_default_fonts(letter: str) -> bool:
    if letter in _SAFE_LETTERS:
        return True
    base, *accents = list(unicodedata.normalize("NFD", letter))
    has_ascii_base = " " <= base <= "~"
    return has_ascii_base and letter < _END_OF_LATIN_EXTENDED_A and set(accents) <= _SAFE_ACCENTS
