from django.urls import path

from experiments.courses.views import courses, loads, students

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
    path("courses/<int:pk>/loads/add/", loads.add, name="add_load"),
    path("loads/<int:pk>/", loads.detail, name="load"),
    path("loads/<int:pk>/delete/", loads.delete, name="delete_load"),
    path("courses/<int:pk>/students/", students.roster, name="students"),
    path("courses/<int:pk>/students/links.csv", students.links, name="links"),
    path("students/<int:pk>/", students.detail, name="student"),
    path("students/<int:pk>/new-link/", students.renew_link, name="renew_link"),
    path("students/<int:pk>/remove/", students.remove, name="remove_student"),
    path("s/<slug:token>/", students.personal_link, name="personal_link"),
    path("forget-me/", students.leave, name="leave"),
]
