from django.core.exceptions import ObjectDoesNotExist
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.views.defaults import page_not_found


class GoneMeanwhileMiddleware(MiddlewareMixin):
    """Services fetch again under their lock; what was deleted in between is a 404, not a crash."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return page_not_found(request, Http404()) if isinstance(error, ObjectDoesNotExist) else None
