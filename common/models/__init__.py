from common.models.attachments import Attachment
from common.models.changes import Change
from common.models.gate import Gated, GatedQuerySet
from common.models.imports import Import, Record
from common.models.jobs import Job
from common.models.journals import ImportJournal
from common.models.names import FormerName, Named, name_key
from common.models.saved_views import SavedView
from common.models.tokens import Token
from common.models.users import Identity, Membership, User
from common.models.workspaces import Workspace

__all__ = [
    "Attachment",
    "Change",
    "FormerName",
    "Gated",
    "GatedQuerySet",
    "Identity",
    "Import",
    "ImportJournal",
    "Job",
    "Membership",
    "Named",
    "Record",
    "SavedView",
    "Token",
    "User",
    "Workspace",
    "name_key",
]
