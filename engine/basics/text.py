"""Bytes to text."""

import codecs
import re

from engine.basics.errors import InputError

UNREADABLE = "\ufffd"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Python keeps a byte that is not UTF-8 as a lone surrogate.
_STRAY = re.compile("[\udc80-\udcff]")
_LONG_RUN = re.compile(r"[^\x00-\x7f]{3,}")
_WESTERN = {
    0xDC00 + character.encode("cp1252")[0]: character
    for character in "€…‘’“”•–—ŠšŒœŽžŸ\xa0£§©ª«®°±²³´µ·º»¼½¾" + "".join(map(chr, range(192, 256)))
}
# Kana, and the words for age and year, do not arise from other code pages by chance.
_JAPANESE = re.compile(r"[ぁ-ヶ]{2}|\d歳|年齢|(^|[,\t\n\"])年|[一-龥][ぁ-ヶ][一-龥]")
_CODE_PAGES = ("cp1251", "cp1250", "cp1253", "cp1254", "cp1257", "cp932", "gbk", "big5", "cp949")
_TEXT_ENCODINGS = re.compile(r"utf|cp\d|iso|mac|koi|gb|big5|euc|shift|ascii")


def decode_text(content: bytes, file_name: str) -> str:
    """Decode a file whose every letter matters. Line ends become line feeds."""
    text, _ = decode_leniently(content, file_name)
    if UNREADABLE in text:
        line = text.count("\n", 0, text.index(UNREADABLE)) + 1
        raise InputError(
            f"{file_name}, line {line}: the text is in an unknown encoding. Save it as UTF-8."
        )
    return text


def decode_leniently(content: bytes, file_name: str, encoding: str = "auto") -> tuple[str, bool]:
    """The text, and whether Western European letters were assumed for bytes that are not UTF-8.

    Digits are the same in every code page, so letters of an unknown one do not stop the reading:
    they become `UNREADABLE`. `encoding` applies only to files that are not Unicode.
    """
    assumed = False
    try:
        if wide := _wide_encoding(content):
            text = content.decode(wide)
        else:
            text = content.decode("utf-8", "surrogateescape")
            if _STRAY.search(text) and encoding != "auto":
                text = content.decode(known_encoding(encoding))
            elif _STRAY.search(text):
                japanese = _strictly(content, "cp932")
                if _JAPANESE.search(japanese):
                    text = japanese
                else:
                    text, assumed = _western_or_unreadable(text)
    except UnicodeError:
        raise InputError(
            f"{file_name} is not valid text in its encoding. Save it as UTF-8."
        ) from None
    if text.count("\0", 0, 4000) > 20 or re.search("[\x01-\x08]", text[:4000]):
        raise InputError(f"{file_name} is not a text file.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        text = re.sub(r"(?<=[^\W\d])\0+(?=[^\W\d])", " ", text).replace("\0", "")
    return text.replace("\ufeff", "").rstrip("\x1a"), assumed


def fitting_encodings(content: bytes) -> str:
    """The code pages that can read the content, each with what it makes of the first odd word."""
    readings: dict[str, str] = {}
    for name in _CODE_PAGES:
        if word := re.search(r"[^\x00-\x7f][^\x00-\x1f,;\"]{0,20}", _strictly(content, name)):
            readings.setdefault(word[0], name)
    return ", ".join(f"encoding={name} gives '{word}'" for word, name in readings.items())


def _strictly(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return ""


def known_encoding(name: str) -> str:
    """The standard name of a character encoding."""
    try:
        standard = codecs.lookup(name).name
    except (LookupError, ValueError):
        standard = ""
    if not _TEXT_ENCODINGS.match(standard):
        raise InputError(f"encoding: '{name[:40]}' is unknown. Use a name such as cp1251 or gbk.")
    return standard


def _wide_encoding(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    start = content[:200]
    for name, zeros, others in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if zeros.count(0) > 0.7 * len(zeros) and 0 not in others:
            return name
    return ""


def _western_or_unreadable(text: str) -> tuple[str, bool]:
    """Western accents stand alone or in pairs; other scripts fill whole words."""
    western = text.translate(_WESTERN)
    runs = (run.group() for run in _LONG_RUN.finditer(text))
    if _STRAY.search(western) or any(map(_STRAY.search, runs)):
        return re.sub(r"[^\x00-\x7f]", UNREADABLE, text), False
    return western, True
