from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from ldar.views.checklist import getting_started
from ldar.views.component import component_page
from ldar.views.facilities import facilities, home
from ldar.views.overview import overview
from ldar.views.search import search
from ldar.views.setup import setup

site = [
    path("", home, name="home"),
    path("facilities/", facilities, name="facilities"),
    path("setup/<str:token>/", setup, name="setup"),
    path("login/", LoginView.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
]
pages = [
    path("", overview, name="overview"),
    path("getting-started/", getting_started, name="getting-started"),
    path("search/", search, name="search"),
    path("components/<int:pk>/", component_page, name="component"),
]
