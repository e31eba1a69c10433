from django.urls import path

from common.api.attachments import AttachmentApi, RecordAttachmentsApi, VoidAttachmentApi
from common.api.backups import BackupStatusApi
from common.api.facilities import FacilitiesApi, FacilityApi
from common.api.jobs import JobApi, RetryApi
from common.api.saved_views import DeleteSavedViewApi, SavedViewsApi
from common.views import account, attachments, backups, jobs, saved_views, sso, users
from common.views import site as views
from common.views.all_pages import all_pages

site = [
    path("tokens/", account.tokens, name="tokens"),
    path("tokens/<int:pk>/revoke/", account.revoke, name="revoke-token"),
    path("password/", account.ChangePassword.as_view(), name="password_change"),
    path("password/forgotten/", account.AskForReset.as_view(), name="password_reset"),
    path("password/set/<uidb64>/<token>/", account.SetPassword.as_view(), name="password_reset_confirm"),
    path("sso/", sso.depart, name="sso"),
    path("sso/return/", sso.arrive, name="sso-return"),
    path("healthz", views.health, name="health"),
    path("backup/", backups.backup, name="backup"),
    path("api/schema/", views.schema, name="api-schema"),
    path("api/docs/", views.schema_browser, name="api-docs"),
    path("api/v1/backup/", BackupStatusApi.as_view(), name="api-backup"),
    path("api/v1/facilities/", FacilitiesApi.as_view(), name="api-facilities"),
]
pages = [
    path("pages/", all_pages, name="all-pages"),
    path("users/add/", users.add, name="add-user"),
    path("users/<int:pk>/", users.edit, name="user"),
    path("users/<int:pk>/password-link/", users.password_link, name="password-link"),
    path("users/<int:pk>/revoke-tokens/", users.revoke_tokens, name="revoke-user-tokens"),
    path("attachments/<int:pk>/", attachments.fetch, name="attachment"),
    path("attachments/<int:pk>/void/", attachments.void, name="void-attachment"),
    path("attach/<str:type>/<int:id>/", attachments.add, name="attach"),
    path("jobs/start/", jobs.start, name="start-job"),
    path("jobs/<int:pk>/", jobs.show, name="job"),
    path("jobs/<int:pk>/retry/", jobs.try_again, name="retry-job"),
    path("saved-views/", saved_views.save, name="save-view"),
    path("saved-views/<int:pk>/delete/", saved_views.delete, name="delete-saved-view"),
]
api = [
    path("attachments/<int:pk>/", AttachmentApi.as_view(), name="api-attachment"),
    path("attachments/<int:pk>/void/", VoidAttachmentApi.as_view(), name="api-void-attachment"),
    path("attachments/<str:type>/<int:id>/", RecordAttachmentsApi.as_view(), name="api-attach"),
    path("jobs/<int:pk>/", JobApi.as_view(), name="api-job"),
    path("jobs/<int:pk>/retry/", RetryApi.as_view(), name="api-retry-job"),
    path("saved-views/", SavedViewsApi.as_view(), name="api-saved-views"),
    path("saved-views/<int:pk>/delete/", DeleteSavedViewApi.as_view(), name="api-delete-saved-view"),
    path("", FacilityApi.as_view(), name="api-facility"),
]
