from django.apps import AppConfig
from django.urls import reverse


class ResearchConfig(AppConfig):
    name = "experiments.research"

    def ready(self) -> None:
        from experiments.live import hooks
        from experiments.research import steps

        hooks.before_lobby.append(steps.before_lobby)
        hooks.after_last_period.append(steps.after_last_period)
        hooks.participant_links.append(steps.links)
        hooks.monitor_links.append(
            lambda s: [hooks.Link("Links and payments", reverse("research:people", args=[s.pk]))]
        )
