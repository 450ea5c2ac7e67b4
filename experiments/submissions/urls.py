from django.urls import path

from experiments.submissions.views import agents, assignments, students, uploads

app_name = "submissions"
urlpatterns = [
    path("courses/<int:pk>/assignments/new/", assignments.create, name="new_assignment"),
    path("assignments/<int:pk>/", assignments.detail, name="assignment"),
    path("assignments/<int:pk>/edit/", assignments.edit, name="edit_assignment"),
    path("assignments/<int:pk>/delete/", assignments.delete, name="delete_assignment"),
    path("assignments/<int:pk>/upload/", uploads.to_assignment, name="upload_class"),
    path("courses/<int:pk>/agents/upload/", uploads.to_course, name="upload"),
    path("courses/<int:pk>/agents/examples/", uploads.add_examples, name="add_examples"),
    path("uploads/<int:pk>/", uploads.preview, name="preview"),
    path("agents/<int:pk>/", agents.newest, name="agent"),
    path("agents/<int:pk>/replace/", agents.replace, name="replace"),
    path("agents/<int:pk>/delete/", agents.delete, name="delete_agent"),
    path(
        "agents/<int:pk>/authors/<int:student_pk>/remove/",
        agents.remove_author,
        name="remove_author",
    ),
    path("versions/<int:pk>/", agents.detail, name="version"),
    path("versions/<int:pk>/download/", agents.download_version, name="download"),
    path("versions/<int:pk>/try-again/", agents.try_again, name="try_again"),
    path("mine/", students.mine, name="mine"),
    path("a/", students.find, name="find"),
    path("a/<slug:code>/", students.hand_in, name="hand_in"),
    path("a/<slug:code>/team/", students.join_team, name="join_team"),
    path("a/<slug:code>/starter-kit.zip", students.kit, name="kit"),
]
