from django.urls import include, path

from experiments import APPS
from experiments.operations.outages import server_error
from experiments.web import views

handler500 = server_error

urlpatterns = [
    path("", views.home, name="home"),
    path("healthz", views.health, name="health"),
    path("favicon.ico", views.favicon),
    *(path("", include(f"{app}.urls")) for app in APPS),
]
