from typing import Any

from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.attachments import services
from apps.attachments.forms import FileForm
from apps.attachments.selectors import describe, get_component
from apps.base.pages import delete_page, form_page
from apps.teams.access import Right, SignedInRequest, team_page


def component_files(request: SignedInRequest, system_id: int, component_id: int) -> HttpResponse:
    right = Right.CONTRIBUTE if request.method == "POST" else Right.READ
    component = get_component(request.user, system_id, component_id, right)

    def save(data: dict[str, Any]) -> str:
        services.attach_to_component(component, data["file"], actor=request.user)
        return request.path

    files = [describe(each) for each in component.attachments.all()]
    context = team_page(component.system.team, component.system, "systems", component=component, files=files)
    return form_page(request, FileForm, save, context, template="attachments/component.html", done=_("Attached."))


def remove_component_file(
    request: SignedInRequest, system_id: int, component_id: int, attachment_id: int
) -> HttpResponse:
    component = get_component(request.user, system_id, component_id, Right.CONTRIBUTE)
    found, system = component.attachments.get(pk=attachment_id), component.system
    return delete_page(
        request,
        services.removal(found),
        lambda: services.discard(found),
        team_page(system.team, system, "systems", title=_("Delete “%(name)s”?") % {"name": found}),
        then=reverse("component-files", args=[system_id, component_id]),
    )
