import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("emissions", "0001_initial"),
        ("repairs", "0002_second_release"),
    ]

    operations = [
        migrations.CreateModel(
            name="FailedComparison",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("circuit_key", models.BigIntegerField(default=0)),
                ("basis", models.CharField(max_length=10)),
                ("day", models.DateField()),
                ("next_shutdown", models.DateField()),
                ("daily_lb", models.FloatField()),
                ("e_dor_lb", models.FloatField()),
                ("e_shutdown_lb", models.FloatField()),
                (
                    "until",
                    models.DateTimeField(
                        help_text="When the circuit's shutdown, or its last delayed leak, ended.", null=True
                    ),
                ),
                (
                    "leak",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="failed_comparisons",
                        to="repairs.leak",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ClosedVerdict",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("pollutant", models.CharField(max_length=10)),
                ("fugitive_ton", models.FloatField()),
                ("other_ton", models.FloatField()),
                ("limit_ton", models.FloatField(null=True)),
                ("missing", models.JSONField(help_text="What was not on file.")),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "reconstructed",
                    models.BooleanField(default=False, help_text="The month closed under a release that kept none."),
                ),
                (
                    "closed_month",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="verdicts", to="emissions.closedmonth"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("closed_month", "pollutant"), name="one_verdict_a_month")
                ],
            },
        ),
        migrations.AddIndex(
            model_name="closedtotal",
            index=models.Index(
                condition=models.Q(("basis", "adjustment")), fields=["closed_month"], name="closed_adjustments"
            ),
        ),
    ]
