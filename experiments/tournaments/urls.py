from django.urls import path

from experiments.tournaments.views import following, results, starting

app_name = "tournaments"
urlpatterns = [
    path("courses/<int:pk>/tournaments/new/", starting.for_course, name="new"),
    path("courses/<int:pk>/tournaments/estimate/", starting.estimate, name="estimate"),
    path("assignments/<int:pk>/tournaments/new/", starting.for_assignment, name="for_assignment"),
    path("tournaments/<int:pk>/", following.detail, name="detail"),
    path("tournaments/<int:pk>/cancel/", following.cancel, name="cancel"),
    path("tournaments/<int:pk>/resume/", following.resume, name="resume"),
    path("tournaments/<int:pk>/replace/", following.replace, name="replace"),
    path("tournaments/<int:pk>/publish/", following.publish, {"published": True}, name="publish"),
    path("tournaments/<int:pk>/hide/", following.publish, {"published": False}, name="hide"),
    path("tournaments/<int:pk>/delete/", following.delete, name="delete"),
    path("tournaments/<int:pk>/grades/", results.grades, name="grades"),
    # Stored reports link to the routes below.
    path("tournaments/<int:pk>/report/", results.report, name="report"),
    path("tournaments/<int:pk>/report.html", results.report_file, name="report_file"),
    path("tournaments/<int:pk>/<slug:name>.csv", results.table, name="table"),
    path("tournaments/<int:pk>/games/<int:game>/", results.replay, name="replay"),
    path("tournaments/<int:pk>/authors/<int:position>/", results.author, name="author"),
    path("tournaments/<int:pk>/back/", results.leave_page, name="leave_page"),
]
