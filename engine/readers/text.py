"""Bytes to text."""

from engine.errors import InputError


def decode_text(content: bytes, file_name: str) -> str:
    """Decode a file, honouring a byte-order mark."""
    try:
        wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"{file_name} is not text. Save it as UTF-8.") from None
