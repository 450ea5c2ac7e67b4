from django.urls import path

from experiments.courses.views import courses

app_name = "courses"
urlpatterns = [
    path("courses/", courses.course_list, name="list"),
    path("courses/<int:pk>/", courses.detail, name="detail"),
    path("courses/<int:pk>/settings/", courses.edit, name="edit"),
    path("courses/<int:pk>/delete/", courses.delete, name="delete"),
    path("courses/<int:pk>/instructors/invite/", courses.invite, name="invite"),
    path("courses/<int:pk>/instructors/withdraw/", courses.withdraw_invitations, name="withdraw"),
    path(
        "courses/<int:pk>/instructors/<int:user_pk>/remove/",
        courses.remove_instructor,
        name="remove_instructor",
    ),
]
