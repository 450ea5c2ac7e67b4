import django.db.models.deletion
from django.db import migrations, models

import experiments.submissions.models
import market.draws


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("courses", "0001_initial"),
        ("jobs", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Assignment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("title", models.CharField(max_length=120)),
                ("instructions", models.TextField(blank=True, max_length=20000)),
                ("rules", models.JSONField(default=dict)),
                ("role", models.CharField(blank=True, max_length=40)),
                ("deadline", models.DateTimeField(blank=True, null=True)),
                ("time_zone", models.CharField(blank=True, max_length=64)),
                ("accept_late", models.BooleanField(default=False)),
                ("team_size", models.PositiveSmallIntegerField(default=1)),
                ("show_leaderboard", models.BooleanField(default=True)),
                ("open_to_code", models.BooleanField(default=True)),
                (
                    "code",
                    models.CharField(
                        default=experiments.submissions.models.new_code,
                        editable=False,
                        max_length=16,
                        unique=True,
                    ),
                ),
                (
                    "practice_seed",
                    models.BigIntegerField(default=market.draws.new_seed, editable=False),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "course",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="assignments",
                        to="courses.course",
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at"],
            },
        ),
        migrations.CreateModel(
            name="Agent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=120)),
                ("name_is_public", models.BooleanField(default=False)),
                ("platform_author", models.JSONField(null=True)),
                (
                    "team_code",
                    models.CharField(
                        default=experiments.submissions.models.new_code,
                        editable=False,
                        max_length=16,
                    ),
                ),
                ("authors", models.ManyToManyField(related_name="agents", to="courses.student")),
                (
                    "course",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="agents",
                        to="courses.course",
                    ),
                ),
                (
                    "assignment",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="agents",
                        to="submissions.assignment",
                    ),
                ),
            ],
            options={
                "ordering": ["name", "pk"],
            },
        ),
        migrations.CreateModel(
            name="ClassUpload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("filename", models.CharField(max_length=200)),
                ("findings", models.JSONField()),
                ("archive", models.BinaryField()),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "assignment",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="submissions.assignment",
                    ),
                ),
                (
                    "course",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="courses.course",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="AgentVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("archive", models.BinaryField()),
                ("digest", models.CharField(max_length=64)),
                ("late", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Being tried"),
                            ("sound", "Plays"),
                            ("faulty", "Has faults"),
                            ("broken", "Cannot play"),
                        ],
                        default="pending",
                        max_length=16,
                    ),
                ),
                ("earnings", models.FloatField(null=True)),
                ("label", models.CharField(blank=True, max_length=32)),
                ("call_seconds", models.FloatField(null=True)),
                ("trial", models.JSONField(default=dict)),
                (
                    "agent",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="versions",
                        to="submissions.agent",
                    ),
                ),
                (
                    "job",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="jobs.job",
                    ),
                ),
                (
                    "uploaded_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="courses.student",
                    ),
                ),
            ],
            options={
                "ordering": ["agent__name", "agent_id", "-number"],
                "constraints": [
                    models.UniqueConstraint(fields=("agent", "number"), name="one_version")
                ],
            },
        ),
    ]
