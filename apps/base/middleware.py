from django.core.exceptions import ObjectDoesNotExist
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.views.defaults import page_not_found

from apps.base.errors import TooOftenError


class RefusalsMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, TooOftenError):
            return render(request, "429.html", status=429)
        # Services fetch again under their lock; what was deleted in between is a 404, not a crash.
        return page_not_found(request, Http404()) if isinstance(error, ObjectDoesNotExist) else None
