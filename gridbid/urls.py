from django.urls import include, path

from experiments import APPS
from experiments.web import views

urlpatterns = [
    path("", views.home, name="home"),
    path("healthz", views.health, name="health"),
    path("favicon.ico", views.favicon),
    *(path("", include(f"{app}.urls")) for app in APPS),
]
