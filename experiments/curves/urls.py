from django.urls import path

from experiments.curves import views

app_name = "curves"
urlpatterns = [
    path("courses/<int:pk>/curves/", views.files, name="files"),
    path("curve-files/<int:pk>/", views.fits, name="file"),
    path("curve-files/<int:pk>/fit/", views.fit_again, name="fit_again"),
    path("curve-files/<int:pk>/fits.csv", views.table, name="table"),
    path("curve-files/<int:pk>/delete/", views.delete, name="delete"),
    path("curves/<int:pk>/plot.svg", views.plot, name="plot"),
    path("curves/<int:pk>/agent/", views.add_agent, name="add_agent"),
]
