from django.urls import path

from experiments.setup import views

app_name = "setup"
urlpatterns = [
    path("courses/<int:pk>/sessions/new/", views.new_session, name="new"),
    path("sessions/<int:pk>/setup/", views.overview, name="overview"),
    path("sessions/<int:pk>/copy/", views.copy_session, name="copy"),
]
