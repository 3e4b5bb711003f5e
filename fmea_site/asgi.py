import os
from typing import Any

import django
from django.core.handlers.asgi import ASGIHandler
from django.http import HttpRequest, HttpResponseBase
from servestatic.middleware import ServeStaticMiddleware

from apps.base.threads import Threads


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
        await self.handle(scope, receive, send)

    async def in_thread(self, request: HttpRequest) -> HttpResponseBase:
        return await self.threads.run(self.get_response, request)

    async def get_response_async(self, request: HttpRequest) -> HttpResponseBase:
        return await self.with_static_files(request)


os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fmea_site.settings")
django.setup(set_prefix=False)
application = Application()
