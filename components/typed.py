"""The shared request, query and rows, for code whose workspace is a facility."""

from typing import TYPE_CHECKING

from common.importing.rows import Rows
from common.listings.declaring import Query
from common.models import Workspace
from common.web.pages import PageRequest
from components.models import Facility

if TYPE_CHECKING:
    from components.typed_route import FacilityRoute as FacilityRoute
else:

    def __getattr__(name: str) -> type:
        """The API's framework is slow to import, and a command has no use for it."""
        if name != "FacilityRoute":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from components.typed_route import FacilityRoute

        return FacilityRoute


FacilityQuery = Query[Facility]
FacilityRows = Rows[Facility]


class FacilityRequest(PageRequest):
    workspace: Facility


def facility_of(workspace: Workspace) -> Facility:
    """For a workspace that a declaration's `kinds` has already shown to be one."""
    facility = workspace.specific
    assert isinstance(facility, Facility)
    return facility
