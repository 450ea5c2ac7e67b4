from django.apps import AppConfig
from django.urls import reverse


class SetupConfig(AppConfig):
    name = "experiments.setup"

    def ready(self) -> None:
        from experiments.live.hooks import Link, course_links, monitor_links

        course_links.append(lambda c: [Link("New session", reverse("setup:new", args=[c.pk]))])
        monitor_links.append(lambda s: [Link("Set-up", reverse("setup:overview", args=[s.pk]))])
