from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from experiments.accounts import invitations
from experiments.courses.access import course_or_404, courses_of
from experiments.courses.forms import CourseForm
from experiments.web.links import public_url
from experiments.web.requests import instructor, posted


@login_required
def course_list(request: HttpRequest) -> HttpResponse:
    form = CourseForm(posted(request))
    if form.is_valid():
        with transaction.atomic():
            form.instance.owner = instructor(request)
            course = form.save()
            course.instructors.add(course.owner)
        return redirect(course)
    courses = courses_of(request.user).prefetch_related("instructors")
    return render(request, "courses/list.html", {"courses": courses, "form": form})


@login_required
@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    course = course_or_404(request.user, pk)
    load_uploads = course.load_uploads.defer("content", "values")
    return render(request, "courses/detail.html", {"course": course, "load_uploads": load_uploads})


@login_required
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    form = CourseForm(posted(request), instance=course_or_404(request.user, pk))
    if form.is_valid():
        return redirect(form.save())
    context = {
        "course": course_or_404(request.user, pk),
        "form": form,
        "open_invitations": invitations.open_invitations().filter(course=pk),
    }
    return render(request, "courses/edit.html", context)


@login_required
@require_POST
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    course = course_or_404(request.user, pk)
    if course.owner != request.user:
        raise PermissionDenied(f"Only {course.owner}, who made the course, can delete it.")
    if request.POST.get("name", "").strip() != course.name:
        messages.error(request, "That is not the course’s name, so nothing was deleted.")
        return redirect("courses:edit", pk)
    course.delete()
    messages.success(request, f"{course} is deleted.")
    return redirect("courses:list")


@login_required
@require_POST
@never_cache
def invite(request: HttpRequest, pk: int) -> HttpResponse:
    course = course_or_404(request.user, pk)
    link = public_url(request, invitations.invite(instructor(request), course))
    return render(request, "accounts/link.html", {"course": course, "link": link})


@login_required
@require_POST
def withdraw_invitations(request: HttpRequest, pk: int) -> HttpResponse:
    course_or_404(request.user, pk).invitations.all().delete()
    messages.success(request, "The unused links no longer work.")
    return redirect("courses:edit", pk)


@login_required
@require_POST
def remove_instructor(request: HttpRequest, pk: int, user_pk: int) -> HttpResponse:
    course = course_or_404(request.user, pk)
    leaver = get_object_or_404(course.instructors.exclude(pk=course.owner_id), pk=user_pk)
    if request.user not in (course.owner, leaver):
        raise PermissionDenied(f"Only {course.owner}, who made the course, can remove others.")
    with transaction.atomic():
        course.instructors.remove(leaver)
        # Or a link made earlier would let them back in.
        course.invitations.filter(inviter=leaver).delete()
    messages.success(request, f"{leaver} no longer teaches {course}.")
    return redirect("courses:list") if leaver == request.user else redirect("courses:edit", pk)
