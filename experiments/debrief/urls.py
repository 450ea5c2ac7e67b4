from django.urls import path

from experiments.debrief.views import data, labels, results

app_name = "debrief"
urlpatterns = [
    path("sessions/<int:pk>/debrief/", results.debrief, name="debrief"),
    path("sessions/<int:pk>/market/", results.market_monitor, name="market"),
    path("sessions/<int:pk>/labels/", labels.everyone, name="labels"),
    path("sessions/<int:pk>/labels/start/", labels.start, name="start_labels"),
    path("sessions/<int:pk>/labels/progress/", labels.progress, name="label_progress"),
    path("sessions/<int:pk>/labels/<int:number>/", labels.person, name="label"),
    path("play/<slug:key>/label/", labels.own, name="own_label"),
    path("sessions/<int:pk>/data/", data.data, name="data"),
    path("sessions/<int:pk>/data/<slug:kind>/<slug:name>.csv", data.table, name="table"),
    path("sessions/<int:pk>/data/<slug:kind>.xlsx", data.workbook, name="workbook"),
]
