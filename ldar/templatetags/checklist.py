from django import template

from common.listings.declaring import Query
from ldar.views.checklist import Step, checklist

register = template.Library()


@register.simple_tag(takes_context=True)
def next_step(context: template.Context) -> Step | None:
    """The first step of a new facility's checklist that is still to do."""
    request = context["request"]
    steps = checklist(Query(request.actor, request.workspace, {})) if request.workspace.kind == "facility" else []
    return next((step for step in steps if not step.done and not step.optional), None)
