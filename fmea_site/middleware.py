from django.http import HttpRequest, HttpResponse
from django.middleware.common import CommonMiddleware
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin

# Tabler's stylesheet has its small pictures inside it.
POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; font-src 'self'; img-src 'self' data:; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'; style-src 'self'"
)


class ContentPolicyMiddleware(MiddlewareMixin):
    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        # Swagger UI styles itself inline. It shows no user's text.
        inline = " 'unsafe-inline'" * (request.path == reverse("api-docs"))
        response.headers.setdefault("Content-Security-Policy", POLICY + inline)
        return response


class SlashMiddleware(CommonMiddleware):
    def should_redirect_with_slash(self, request: HttpRequest) -> bool:
        # A client follows a redirect with a GET, and would take its 200 for a write that was saved.
        return request.method in ("GET", "HEAD") and super().should_redirect_with_slash(request)
