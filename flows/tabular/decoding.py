"""Bytes to text."""

import codecs
import re

from ..errors import refuse

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7fÀ-ÏÑ-ÖØ-Üß-ïñ-öø-üœŒ€£°ºª§µ²³½¼¾×±´¿¡«»–—‘’“”„…•·®©™\xa0]"  # a character that it seldom uses
    r"|[a-z][ìù][a-z]|ø[a-z]*[áíý]"  # Czech ě, ů and ř, where no Western language has these
    r"|[\xa1-\xff]{4}|[a-z][£³¼¾±¿¡][a-z]"  # a word of accents alone, or a sign inside a word
)
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_SAMPLE_BYTES = 200_000
_ENOUGH_TO_GUESS_BYTES = 200
_OTHER_CODE_PAGES = [
    *(f"cp{number}" for number in (1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 850, 874, 932, 949, 950)),
    "gb18030",
    "mac_roman",
]


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text and its encoding: the one the file marks, else the one set, else the one it must be."""
    encoding = _marked(data) or encoding
    if encoding is None:
        try:
            return data.decode("utf-8"), "utf-8"
        except UnicodeDecodeError as error:
            _refuse_binary(data)
            return _decode_legacy(data, row=data.count(b"\n", 0, error.start) + 1)
    try:
        return data.decode(encoding), encoding
    except UnicodeDecodeError as error:
        raise refuse("wrong_encoding", encoding=encoding, row=data.count(b"\n", 0, error.start) + 1) from None


def _marked(data: bytes) -> str | None:
    for mark, encoding in ((codecs.BOM_UTF8, "utf-8-sig"), *_MARKS):
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: in Latin text, every second byte is zero.
    even = data[0:2000:2]
    odd = data[1:2000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return None


def _refuse_binary(data: bytes) -> None:
    sample = data[:4096]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", sample)) > len(sample) / 100 or sample.startswith(b"%PDF"):
        raise refuse("not_a_table")


def _decode_legacy(data: bytes, row: int) -> tuple[str, str]:
    # A UTF-8 file that was edited in an older program has a few Windows-1252 bytes among good ones.
    escaped = data.decode("utf-8", "surrogateescape")
    if good_bytes := len(data) - len(escaped):
        mixed, strays = _ESCAPED_BYTE.subn(
            lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), escaped
        )
        if _looks_western(mixed) or strays * 10 < good_bytes:
            return mixed, "utf-8 with cp1252"
    if _looks_western(western := data.decode("cp1252", "replace")):
        return western, "cp1252"

    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    guess = from_bytes(sample.rpartition(b"\n")[0] or sample, cp_isolation=_OTHER_CODE_PAGES).best()
    # Many code pages decode any bytes, so a guess from a few words would garble names unnoticed.
    if guess is None or guess.coherence < 0.2 or sum(byte > 127 for byte in sample) < _ENOUGH_TO_GUESS_BYTES:
        raise refuse("unknown_encoding", row=row, encoding=guess.encoding if guess else "cp1252")
    return decode(data, guess.encoding)


def _looks_western(text: str) -> bool:
    odd = len(_NOT_WESTERN.findall(text))
    return odd * 50 <= len(text) - len(text.encode("ascii", "ignore"))
