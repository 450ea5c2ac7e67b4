from django.contrib.auth.views import LogoutView
from django.urls import path

from experiments.accounts import reset, views

app_name = "accounts"
urlpatterns = [
    path("sign-in/", views.SignIn.as_view(), name="sign_in"),
    path("sign-out/", LogoutView.as_view(), name="sign_out"),
    path("reset/", reset.AskForLink.as_view(), name="reset"),
    path("reset/<uidb64>/<token>/", reset.ChoosePassword.as_view(), name="reset_link"),
    path("account/", views.account, name="account"),
    path("account/password/", views.ChangePassword.as_view(), name="password"),
    path("instructors/invite/", views.invite_instructor, name="invite"),
    path("instructors/withdraw/", views.withdraw_invitations, name="withdraw"),
    path("instructors/<int:pk>/suspend/", views.set_active, {"active": False}, name="suspend"),
    path("instructors/<int:pk>/restore/", views.set_active, {"active": True}, name="restore"),
    path("invitations/<slug:token>/", views.accept_invitation, name="invitation"),
]
