from django.apps import AppConfig


class DebriefConfig(AppConfig):
    name = "experiments.debrief"

    def ready(self) -> None:
        from experiments.debrief import links
        from experiments.live import hooks
        from experiments.research.people import erased

        hooks.monitor_links.append(links.for_monitor)
        hooks.participant_links.append(links.for_participant)
        erased.connect(links.drop_workbooks)
