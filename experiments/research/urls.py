from django.urls import path

from experiments.research.views import instructors, participants

app_name = "research"
urlpatterns = [
    path("play/<slug:key>/consent/", participants.consent, name="consent"),
    path("play/<slug:key>/instructions/", participants.instructions, name="instructions"),
    path("play/<slug:key>/quiz/", participants.quiz, name="quiz"),
    path("play/<slug:key>/survey/", participants.survey, name="survey"),
    path("play/<slug:key>/payment/", participants.payment, name="payment"),
    path("sessions/<int:pk>/people/", instructors.list_people, name="people"),
    path("sessions/<int:pk>/people/invite/", instructors.invite, name="invite"),
    path("sessions/<int:pk>/people/terms/", instructors.set_terms, name="terms"),
    path("sessions/<int:pk>/people/<int:number>/erase/", instructors.erase, name="erase"),
    path("sessions/<int:pk>/people/links.csv", instructors.links_file, name="links"),
    path("sessions/<int:pk>/people/payments.csv", instructors.payments_file, name="payments"),
]
