"""The caller's saved views of lists."""

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.listings.saved_views import save_view, views_of
from common.models import SavedView
from common.roles import Action
from common.web.api import RefusalSerializer, WorkspaceApi, validated


class SavedViewSerializer(serializers.Serializer[SavedView]):
    id = serializers.IntegerField(read_only=True)
    listing = serializers.CharField(help_text="The last part of the list's address, such as leaks.")
    name = serializers.CharField()
    query = serializers.CharField(required=False, allow_blank=True, help_text="Such as status=open&sort=days_left.")
    page = serializers.CharField(source="get_absolute_url", read_only=True, help_text="The page that shows it.")


class SavedViewsSerializer(serializers.Serializer[object]):
    results = SavedViewSerializer(many=True)


class SavedViewsApi(WorkspaceApi):
    actions = {"GET": Action.VIEW, "POST": Action.VIEW}
    kinds = ()

    @extend_schema(summary="Your saved views of lists", responses=SavedViewsSerializer)
    def get(self, request: Request, code: str) -> Response:
        views = views_of(self.actor, self.workspace).order_by("listing", "key")
        return Response(SavedViewsSerializer({"results": views}).data)

    @extend_schema(
        summary="Save a view of a list",
        description="Your view of the same name and list is replaced, with 200.",
        request=SavedViewSerializer,
        responses={200: SavedViewSerializer, 201: SavedViewSerializer, 400: RefusalSerializer},
    )
    def post(self, request: Request, code: str) -> Response:
        view, is_new = save_view(self.actor, self.workspace, **validated(SavedViewSerializer, request))
        return Response(SavedViewSerializer(view).data, status=201 if is_new else 200)


class DeleteSavedViewApi(WorkspaceApi):
    actions = {"POST": Action.VIEW}
    kinds = ()

    @extend_schema(summary="Delete one of your saved views", request=None, responses={204: None})
    def post(self, request: Request, code: str, pk: int) -> Response:
        get_object_or_404(views_of(self.actor, self.workspace), pk=pk).delete()
        return Response(status=204)
