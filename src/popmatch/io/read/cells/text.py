"""From bytes to text, in whichever encoding."""

import codecs
import re

from popmatch import words
from popmatch.errors import Blank, Remedy
from popmatch.io.read.problems import Log
from popmatch.io.read.sources import Upload

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_OTHER_KINDS = {
    b"%PDF": "a PDF file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed file",
    b"{\\rtf": "a rich-text document",
    b"PAR1\x15": "a Parquet file",
}
_CONTROLS = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 1 << 16

# Statistics cannot tell these apart on a few names, so they are tried first, commonest first.
_LATIN = ("Windows-1252", "Windows-1250", "Mac-Roman", "cp850")
_OTHERS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "big5", "euc_kr", "cp874"]
# What a wrong code page makes: signs in words, capitals after small letters, runs of accents.
_SIGN = "[\x80-\x9f¢¤-©«-¹»-¿×÷ƒˆ˜ˇ˘˛˝†‡‰‹›‚„\u2200-\u25ff]"
_GARBLED = re.compile(
    rf"[a-zA-Z]{_SIGN}[a-zA-Z]|[a-z][À-ÞŠŒŽŸ‘‚‰ˆ³¹]|(?<!\w)[£¯][a-z]|[^\x00-\x7f]{{4}}"
)
_ENCODING = {"encoding": Blank("NAME")}
_SAVE = "Save the table as CSV or .xlsx, and give that file."


def decode(file: Upload, encoding: str | None, log: Log) -> tuple[str, str]:
    """Return a file's text, and the name of its encoding."""
    data = file.data
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise log.fatal(f"{file.place} is {kind}, not a table.", _SAVE)
    declared = _declared(data)
    if b"\0" in data.rstrip(b"\0") and declared is None and encoding is None:
        line = data.count(b"\n", 0, data.index(0)) + 1
        raise log.fatal(f"{file.place} is a binary file: line {line} has a zero byte.", _SAVE)
    try:
        name = declared or "UTF-8"
        text = data.decode(name)
    except UnicodeDecodeError as error:
        name = encoding or (_legacy(file, error, log) if declared is None else name)
        text = _strictly(file, name, log)
        if encoding is None:
            word = re.search(r"\w{0,20}[^\x00-\x7f]\w*|$", text[max(error.start - 20, 0) :])
            log.warn(
                f"{file.place} is not Unicode, and was read as {name}.",
                Remedy(
                    f"If {words.quoted(word and word[0])} looks wrong, name the encoding", _ENCODING
                ),
            )
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    head = text[:_SAMPLE]
    if "\0" in text or len(_CONTROLS.findall(head)) > 2 + len(head) // 50:
        raise log.fatal(f"{file.place} is a binary file, not a table.", _SAVE)
    if not text or text.isspace():
        raise log.fatal(f"{file.place} is empty.", "Save or export it again.")
    if re.match(r"\s*<(!doctype|html|\?xml|table)", head, re.IGNORECASE):
        raise log.fatal(f"{file.place} is a web page or XML, not a table.", _SAVE)
    return text, name


def _declared(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or the zero bytes of UTF-16."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    for name, high, low in (("UTF-16LE", odd, even), ("UTF-16BE", even, odd)):
        if high.count(0) > len(high) / 4 and low.count(0) < len(low) / 20:
            return name
    return None


def _strictly(file: Upload, name: str, log: Log) -> str:
    try:
        return file.data.decode(name)
    except UnicodeError as error:
        line = file.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise log.fatal(
            f"{file.place}, line {line}: this is not {name} text. The file is cut off, or mixes "
            "encodings.",
            Remedy("Save it again as UTF-8, or name its encoding", _ENCODING),
        ) from None


def _legacy(file: Upload, error: UnicodeDecodeError, log: Log) -> str:
    """Name the code page of a file that is not UTF-8; or UTF-8 itself, where that is damaged."""
    loose = file.data.decode(errors="replace")
    invalid = loose.count("\ufffd")
    if len(loose) - len(loose.encode("ascii", "ignore")) >= 2 * invalid:
        return "UTF-8"
    begin = file.data.rfind(b"\n", 0, error.start) + 1
    lines = file.data[begin : begin + _SAMPLE].splitlines()
    sample = b"\n".join(line for line in lines[:500] if not line.isascii())
    for name in _LATIN:
        text = sample.decode(name, "replace")
        if "\ufffd" not in text and not _GARBLED.search(text):
            return name

    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=[*_OTHERS, "cp1252", "cp1250"]).best()
    if guess is None:
        raise log.fatal(
            f"{file.place} is binary, or text in an unknown encoding.",
            Remedy("Save it again as UTF-8, or name its encoding", _ENCODING),
        )
    return "gb18030" if guess.encoding == "euc_kr" and _is_chinese(sample) else guess.encoding


def _is_chinese(sample: bytes) -> bool:
    """Korean is nearly all Hangul. Chinese that is read as Korean is a third Chinese characters."""
    korean = sample.decode("euc_kr", "replace")
    hanja, hangul = (
        len(re.findall(span, korean))
        for span in ("[\u4e00-\u9fff\uf900-\ufaff]", "[\uac00-\ud7a3]")
    )
    return 5 * hanja > hangul and "\ufffd" not in sample.decode("gb2312", "replace")
