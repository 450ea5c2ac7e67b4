from django.urls import path

from experiments.panel import views

app_name = "panel"
urlpatterns = [
    path("courses/<int:pk>/panels/", views.panel_list, name="list"),
    path("panels/template.xlsx", views.template, name="template"),
    path("panels/<int:pk>/", views.detail, name="detail"),
    path("panels/<int:pk>/press/", views.press, name="press"),
    path("panels/<int:pk>/messages/", views.message_list, name="messages"),
    path("panels/<int:pk>/log.csv", views.log, name="log"),
    path("panels/<int:pk>/workbook.xlsx", views.workbook, name="workbook"),
    path("panels/<int:pk>/delete/", views.delete, name="delete"),
]
