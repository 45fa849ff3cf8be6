"""The texts and the attachments in whatever was saved: a note, a web page, an e-mail or a mailbox."""

import codecs
import email
import email.errors
import email.header
import email.policy
import html
import re
from collections.abc import Iterator

_OUTLOOK = b"\xd0\xcf\x11\xe0"
_HEADER = re.compile(rb"^(from|to|subject|date|mime-version|content-type|received|message-id):", re.I | re.M)
_INLINE_TAG = re.compile(r"</?(a|b|i|u|em|strong|span|font|wbr)\b[^<>]*>", re.I)


def parts(data: bytes) -> Iterator[str | bytes]:
    """Each text as `str`, and each part of an e-mail as `bytes` too, since it may be an attached file."""
    if data.startswith(_OUTLOOK):
        yield data.decode("utf-16-le", "replace")  # A .msg file keeps its body so, among its other streams.
        return
    if not _HEADER.search(re.split(rb"\r?\n\r?\n", data, maxsplit=1)[0]) or b"content-" not in data.lower():
        yield _visible(_decoded(data))
        return
    for one in re.split(rb"(?<=\n)(?=From \S+ )", data.removeprefix(codecs.BOM_UTF8)):
        for part in email.message_from_bytes(one, policy=email.policy.compat32).walk():
            yield from map(_subject, part.get_all("subject", ()))
            if isinstance(content := part.get_payload(decode=True), bytes):
                if part.get_content_maintype() == "text":
                    yield _visible(_decoded(content))
                yield content


def _subject(header: object) -> str:
    try:
        return str(email.header.make_header(email.header.decode_header(str(header))))
    except (email.errors.MessageError, LookupError, ValueError):
        return str(header)


def _decoded(data: bytes) -> str:
    """A message is ASCII, so all that matters is its width, and the blanks and dashes that a mail program adds."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    try:
        return data.decode("utf-8-sig").replace("\0", "")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace").replace("\0", "")


def _visible(text: str) -> str:
    if not re.search(r"<(html|body|div|p|br|td|span)\b", text, re.I):
        return text
    return html.unescape(re.sub(r"<[^<>]*>", "\n", _INLINE_TAG.sub("", text)))
