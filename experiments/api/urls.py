from django.urls import include, path

from experiments.api import tokens, views

_version_1 = [
    path("courses/", views.courses, name="courses"),
    path("courses/<int:pk>/agents/", views.agents, name="agents"),
    path("courses/<int:pk>/sessions/", views.sessions, name="sessions"),
    path("sessions/<int:pk>/", views.session, name="session"),
    path("sessions/<int:pk>/participants/", views.participants, name="participants"),
    path("sessions/<int:pk>/participants/<int:number>/", views.participant, name="participant"),
    path("sessions/<int:pk>/<slug:name>.<slug:extension>", views.table, name="table"),
    path("sessions/<int:pk>/<slug:action>/", views.act, name="act"),
]

app_name = "api"
urlpatterns = [
    path("account/tokens/", tokens.tokens, name="tokens"),
    path("account/tokens/<int:pk>/revoke/", tokens.revoke, name="revoke"),
    path("api/v1/", include(_version_1)),
]
