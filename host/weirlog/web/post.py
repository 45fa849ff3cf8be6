"""Sending a camp's day or its records, and receiving them."""

import io
import os

from flask import Blueprint, request
from werkzeug import Response
from werkzeug.datastructures import FileStorage

from ..errors import BadInput
from ..post import parcel, receiving, sending, text
from ..project import drafts
from . import asking, uploads
from .session import attachment, page, season, session, view

pages = Blueprint("post", __name__)

_PASTED = "What was pasted"
_DAYS_OFFERED = 14


@pages.get("/send")
def send() -> str:
    days = sending.days_counted(season())
    return page(
        "send.html",
        days=days[:_DAYS_OFFERED],
        sent=sending.as_text(season(), request.args.get("day")) if days else None,
        unsaved=drafts.reminder(session().folder),
        longest=text.LONGEST,
    )


@pages.get("/send/file")
def file() -> Response:
    path = session().scratch / os.urandom(8).hex()
    parcel.write(view().project, path)
    content = path.read_bytes()
    path.unlink()
    return attachment(content, sending.file_name(view().project))


@pages.route("/receive", methods=["GET", "POST"])
def receive() -> tuple[str, int]:
    """For a project, and for a folder of them too."""
    pasted, token, result, error = request.form.get("text", ""), "", None, ""
    if request.method == "POST":
        token = uploads.keep(request.files.getlist("files"), request.form.get("token", ""))
        typed = uploads.keep([FileStorage(io.BytesIO(pasted.encode()), _PASTED)] if pasted.strip() else [])
        deliveries = [receiving.Delivery(path.name, path) for path in (*uploads.kept(token), *uploads.kept(typed))]
        try:
            if not deliveries:
                raise BadInput("Paste a message or choose a file first.")
            result = receiving.receive(session().folder, deliveries, "other_study" in request.form)
            pasted = ""
        except BadInput as problem:
            error = problem.message
        uploads.discard(typed)
    is_asked = "other_study" in asking.asks([error])
    if not is_asked:
        uploads.discard(token)
    waiting = [path.name for path in uploads.kept(token)]
    values = {"result": result, "error": error, "text": pasted, "is_asked": is_asked, "token": token}
    return page("receive.html", waiting=waiting, **values), 400 if error else 200
