from django.urls import path

from experiments.live.views import actions, joining, monitor, playing

app_name = "live"
urlpatterns = [
    path("practice/", joining.practice, name="practice"),
    path("join/", joining.join, name="join"),
    path("p/<slug:token>/", joining.personal, name="personal"),
    path("play/<slug:key>/", playing.play, name="play"),
    path("play/<slug:key>/done/", playing.done, name="done"),
    path("play/<slug:key>/own-agent/", playing.hand_to_own_agent, name="own_agent"),
    path("play/<slug:key>/take-back/", playing.take_back, name="take_back"),
    path("sessions/<int:pk>/", monitor.monitor, name="monitor"),
    path("sessions/<int:pk>/projector/", monitor.projector, name="projector"),
    path("sessions/<int:pk>/participants/<int:number>/", monitor.participant, name="participant"),
    path("sessions/<int:pk>/do/<slug:action>/", actions.act, name="act"),
]
