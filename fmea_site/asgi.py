import os
from typing import Any

import django
from django.conf import settings
from django.core.handlers.asgi import ASGIHandler
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from servestatic.middleware import ServeStaticMiddleware

from apps.base.threads import Threads

# Well above the largest file, so that one a little too large gets its form's own message.
LARGEST_REQUEST = 100 * 2**20


def _allow_own_address(scope: Any) -> None:
    """The one at which this request arrived is this machine's, whatever its name resolves to."""
    address = scope["server"][0]
    if (host := f"[{address}]" if ":" in address else address) not in settings.ALLOWED_HOSTS:
        settings.ALLOWED_HOSTS.append(host)


class Application(ASGIHandler):
    """Answers each request in one go, in one of a few lasting threads.

    Django's own handler starts a thread and a database connection per request, and changes threads at each middleware.
    """

    def __init__(self) -> None:
        self.load_middleware(is_async=False)
        self.threads = Threads("request", 16)
        self.with_static_files = ServeStaticMiddleware(self.in_thread)

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] != "http":
            raise ValueError(f"Only HTTP is served, not {scope['type']}.")
        _allow_own_address(scope)
        declared, received = dict(scope["headers"]).get(b"content-length", b"0"), 0

        async def counted() -> Any:
            nonlocal received
            received += len((message := await receive()).get("body", b""))
            return {"type": "http.disconnect"} if received > LARGEST_REQUEST else message

        # Django stores the whole body before it looks at anything, even at who sends it.
        if int(declared) <= LARGEST_REQUEST:
            await self.handle(scope, counted, send)
        if max(int(declared), received) > LARGEST_REQUEST:
            detail = "The request is too large. A file may have 25 MB."
            await self.send_response(JsonResponse({"detail": detail}, status=413), send)

    async def in_thread(self, request: HttpRequest) -> HttpResponseBase:
        return await self.threads.run(self.get_response, request)

    async def get_response_async(self, request: HttpRequest) -> HttpResponseBase:
        return await self.with_static_files(request)


os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fmea_site.settings")
django.setup(set_prefix=False)
application = Application()
