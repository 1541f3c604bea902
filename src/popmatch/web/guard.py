"""Keeping other sites away from the page, and the page away from other sites."""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

# Any other name could be a site's own, pointed at this machine. Any port will do, for a tunnel.
_LOCAL = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]+)?")
_HEADERS = {
    # Styles may be inline because the charts' are.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",  # or the browser might keep names on disk
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def guarded(app: ASGIApp) -> ASGIApp:
    """Refuse a foreign Host or Origin, and tell the browser to load nothing from elsewhere."""

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        headers = Headers(scope=scope)
        host = headers.get("host", "")
        own = _LOCAL.fullmatch(host) and headers.get("origin") in (None, f"http://{host}")
        refusal = "popmatch answers only its own page. Open the address that it printed."
        await (app if own else PlainTextResponse(refusal, 403))(scope, receive, send_with_headers)

    return guard
