"""Import this from `components.typed`."""

from common.web.api import WorkspaceApi
from components.models import Facility


class FacilityRoute(WorkspaceApi):
    workspace: Facility
