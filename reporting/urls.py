from django.urls import path

from emissions import converters  # noqa: F401
from reporting.api import months as months_api
from reporting.api import reports as reports_api
from reporting.views import months, reports

pages = [
    path("months/close/", months.close_several, name="close-months"),
    path("months/<month:month>/", months.month_page, name="month"),
    path("months/<month:month>/review/", months.review, name="review-month"),
    path("months/<month:month>/validate/", months.validate, name="validate-month"),
    path("months/<month:month>/close/", months.close, name="close-month"),
    path("reports/stored/<int:pk>/", reports.stored_page, name="stored-report"),
    path("reports/stored/<int:pk>/<slug:file_format>/", reports.stored_download, name="stored-report-file"),
    path("reports/<slug:name>/", reports.report_page, name="report"),
    path("reports/<slug:name>/issue/", reports.issue_page, name="issue-report"),
    path("verify/", reports.verify, name="verify"),
]
api = [
    path("months/<month:month>/", months_api.MonthApi.as_view(), name="api-month"),
    path("months/<month:month>/review/", months_api.ReviewApi.as_view(), name="api-review-month"),
    path("months/<month:month>/validate/", months_api.ValidateApi.as_view(), name="api-validate-month"),
    path("months/<month:month>/close/", months_api.CloseApi.as_view(), name="api-close-month"),
    path("reports/stored/<int:pk>/", reports_api.StoredReportApi.as_view(), name="api-stored-report"),
    path(
        "reports/stored/<int:pk>/<slug:file_format>/",
        reports_api.StoredFileApi.as_view(),
        name="api-stored-report-file",
    ),
    path("reports/<slug:name>/check/", reports_api.CheckApi.as_view(), name="api-check-report"),
    path("reports/<slug:name>/issue/", reports_api.IssueApi.as_view(), name="api-issue-report"),
    path("reports/<slug:name>/<slug:file_format>/", reports_api.ReportApi.as_view(), name="api-report"),
    path("verify/", reports_api.VerifyApi.as_view(), name="api-verify"),
]
