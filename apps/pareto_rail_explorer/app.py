"""The Dash app, with its downloads and the checks on each request."""

import io
import mimetypes
from urllib.parse import urlsplit

import plotly
from dash import Dash
from flask import Flask, Response, jsonify, request, send_file
from pydantic import ValidationError

from pareto_rail.errors import InputError
from pareto_rail.wording.words import Words
from pareto_rail_explorer import actions, pages
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.downloads import download
from pareto_rail_explorer.editor.commands import answer, scenario_download
from pareto_rail_explorer.editor.requests import Request
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.messages import in_browser
from pareto_rail_explorer.plotly_script import plotly_script
from pareto_rail_explorer.uploads import MAX_MEGABYTES
from pareto_rail_explorer.visit import Visit, locate

MAX_REQUEST = MAX_MEGABYTES * 1_400_000
"""In bytes: base64 adds a third to an upload."""
_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".html": "text/html",
    ".csv": "text/csv",
    ".zip": "application/zip",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
"""Windows takes these from the registry, where they are often wrong, and a browser then refuses the file."""
_HEADERS = {
    # Dash starts from an inline script, and Plotly compiles its 3D code as it runs.
    "Content-Security-Policy": (
        "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_HEAD = '<link rel="icon" href="assets/icon.svg"><link rel="modulepreload" id="plotly" href="plotly.js">'
_SCRIPTS = """<script>
  // Dash's polyfills put slow copies in place of these, and Plotly calls them for every mark.
  const natives = { Number, parseFloat, parseInt }, nativeTrim = String.prototype.trim;
</script>{%scripts%}<script>Object.assign(window, natives); String.prototype.trim = nativeTrim;</script>"""


def create_app(library: Library, local: str | None = "127.0.0.1") -> Dash:
    """`local` is the loopback address that is bound, or None where other machines are served."""
    for suffix, kind in _TYPES.items():
        mimetypes.add_type(kind, suffix)
    server = Flask(__name__, static_folder=None)
    server.config.update(MAX_CONTENT_LENGTH=MAX_REQUEST, SEND_FILE_MAX_AGE_DEFAULT=3600)

    @server.before_request
    def refuse_foreign_requests() -> Response | None:
        origin = request.headers.get("Origin")
        try:
            host = urlsplit(f"//{request.host}").hostname
            foreign = origin is not None and urlsplit(origin).netloc != request.host
        except ValueError:
            host = None
        if not host:
            return _refusal("The Host or Origin header is malformed.", 403)
        # A foreign name that resolves to this machine would pass for the same origin.
        if local and host not in ("localhost", local):
            return _refusal(f"Open the explorer at localhost or {local}.", 403)
        foreign |= request.headers.get("Sec-Fetch-Site", "same-origin") != "same-origin"
        if request.method not in ("GET", "HEAD") and foreign:
            return _refusal("Only the explorer's own page may send this.", 403)
        return None

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @server.get("/plotly.js")
    def send_plotly() -> Response:
        return send_file(io.BytesIO(plotly_script()), download_name="plotly.js", etag=plotly.__version__)

    @server.post("/edit")
    def edit() -> Response:
        try:
            return jsonify(answer(library, Request.model_validate_json(request.get_data())))
        except ValidationError:
            return _refusal("This is no edit, or its text is too long.", 400)

    @server.get("/download/<name>")
    def send_download(name: str) -> Response:
        search = request.query_string.decode("latin-1")
        try:
            address = locate(library, search)
            if name == "scenario":
                filename, content = scenario_download(library.drafts[address.draft])
            else:
                filename, content = download(Visit(library, address), name)
        except InputError as error:
            return _refusal(in_browser(Words(Address.language_of(search)), library.without_paths(error)), 404)
        return send_file(io.BytesIO(content), as_attachment=True, download_name=filename, max_age=0)

    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="pareto-rail",
        update_title="",
        suppress_callback_exceptions=True,
        add_log_handler=False,
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
    )
    app.index_string = app.index_string.replace("{%favicon%}", _HEAD).replace("{%scripts%}", _SCRIPTS)
    app.layout = pages.layout()
    pages.register(app, library)
    actions.register(app, library)
    return app


def _refusal(message: str, status: int) -> Response:
    return Response(message, status, mimetype="text/plain")
