"""The database's tables as of a set of migrations, which need not be this release's last."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from market.errors import InputError

#: An app's label, and the name of one of its migrations.
Step = tuple[str, str]


def applied_steps() -> list[Step]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def is_behind() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def require_known(steps: Collection[Step], holder: str) -> None:
    loader = MigrationLoader(None)
    replaced = {step for squashed in loader.replacements.values() for step in squashed.replaces}
    if unknown := sorted(set(steps) - set(loader.graph.nodes) - replaced):
        raise InputError(
            f"{holder} comes from a newer Gridbid: this one lacks its migration "
            f"{'.'.join(unknown[0])}. Upgrade Gridbid, and try again."
        )


def models_at(steps: Collection[Step]) -> dict[str, type[Model]]:
    """The model of every table of every installed app, by the table's name."""
    loader = MigrationLoader(None)
    models = loader.project_state(_nodes(loader, steps)).apps.get_models(include_auto_created=True)
    own = [model for model in models if model._meta.managed and not model._meta.proxy]
    return {model._meta.db_table: model for model in own}


def create_tables(steps: Collection[Step]) -> None:
    """Take an empty database through these migrations, and no further."""
    executor = MigrationExecutor(connection)
    wanted = _nodes(executor.loader, steps)
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [entry for entry in everything if (entry[0].app_label, entry[0].name) in wanted]
    executor.migrate(None, plan=plan)


def _nodes(loader: MigrationLoader, steps: Collection[Step]) -> list[Step]:
    """Migrations that have since been squashed stand as the one that replaces them."""
    done = set(steps)
    done |= {step for step, one in loader.replacements.items() if done.issuperset(one.replaces)}
    return sorted(done.intersection(loader.graph.nodes))
