import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("common", "0002_second_release"),
        ("components", "0002_second_release"),
        ("monitoring", "0002_second_release"),
        ("repairs", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ProgramLeak",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("program", models.CharField(blank=True, max_length=40)),
                ("found", models.DateTimeField()),
                ("method", models.CharField(max_length=5)),
                ("closed", models.DateTimeField(null=True)),
                ("first_attempt", models.DateTimeField(null=True)),
                ("first_attempt_due", models.DateTimeField(null=True)),
                ("first_attempt_settled", models.DateTimeField(null=True)),
                ("repair_due", models.DateTimeField(null=True)),
                ("repair_settled", models.DateTimeField(null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.RemoveConstraint(
            model_name="delay",
            name="delay_reason_known",
        ),
        migrations.AddField(
            model_name="clock",
            name="program",
            field=models.CharField(blank=True, default="", help_text="Blank for the facility's own.", max_length=40),
        ),
        migrations.AddField(
            model_name="clock",
            name="section",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddField(
            model_name="leak",
            name="unrepaired_pass",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                help_text="The pass that ended it with no repair on file.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="monitoring.reading",
            ),
        ),
        migrations.AddField(
            model_name="leakdelay",
            name="programs",
            field=models.TextField(default=";;", help_text="Those that count it, each between two semicolons."),
        ),
        migrations.AddField(
            model_name="repair",
            name="low_e",
            field=models.CharField(
                blank=True,
                choices=[
                    ("repacked", "repacked"),
                    ("replaced", "replaced"),
                    ("drill_and_tap", "drill and tap"),
                    ("infeasible", "infeasible"),
                ],
                default="",
                max_length=15,
                verbose_name="low-e repair",
            ),
        ),
        migrations.AddField(
            model_name="shutdown",
            name="decided",
            field=models.DateField(
                blank=True, help_text="When it was planned, if before the day it was stored.", null=True
            ),
        ),
        migrations.AlterField(
            model_name="clock",
            name="excuse",
            field=models.CharField(
                blank=True,
                choices=[
                    ("removed", "removed"),
                    ("delayed", "delayed"),
                    ("postponed", "postponed"),
                    ("depressurized", "depressurized"),
                    ("before_adoption", "before adoption"),
                ],
                max_length=15,
            ),
        ),
        migrations.AlterField(
            model_name="clock",
            name="name",
            field=models.CharField(
                choices=[
                    ("first_attempt", "First attempt"),
                    ("second_attempt", "Second attempt"),
                    ("next_attempt", "Next attempt"),
                    ("part_order", "Ordering the part"),
                    ("part_fit", "Repair after the part arrived"),
                    ("repair", "Verified repair"),
                    ("repressurized", "Passing reading after repressurizing"),
                    ("low_e", "Low-emission valve repair"),
                    ("notice", "Shutdown or notice to the agency"),
                    ("shutdown", "Repair at the scheduled shutdown"),
                    ("delayed_repair", "Repair of a delayed leak"),
                    ("shutdown_date", "Scheduling the shutdown that a delay waits for"),
                    ("rescreen", "Rescreening by camera"),
                ],
                max_length=20,
            ),
        ),
        migrations.AlterField(
            model_name="delay",
            name="reason",
            field=models.CharField(
                choices=[
                    ("shutdown", "shutdown"),
                    ("depressurized", "depressurized"),
                    ("parts", "parts"),
                    ("purge", "purge"),
                    ("dual_seal", "dual seal"),
                    ("valve_stock", "valve stock"),
                    ("repack", "repack"),
                    ("blowdown", "blowdown"),
                    ("infeasible", "infeasible"),
                    ("unsafe", "unsafe"),
                ],
                max_length=15,
            ),
        ),
        migrations.AlterField(
            model_name="leak",
            name="closed",
            field=models.DateTimeField(help_text="If no reading ended it, the component left service then.", null=True),
        ),
        migrations.AlterField(
            model_name="leak",
            name="first_attempt_due",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddConstraint(
            model_name="delay",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "reason__in",
                        [
                            "shutdown",
                            "depressurized",
                            "parts",
                            "purge",
                            "dual_seal",
                            "valve_stock",
                            "repack",
                            "blowdown",
                            "infeasible",
                            "unsafe",
                        ],
                    )
                ),
                name="delay_reason_known",
            ),
        ),
        migrations.AddField(
            model_name="programleak",
            name="closing",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="monitoring.reading",
            ),
        ),
        migrations.AddField(
            model_name="programleak",
            name="component",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="components.component",
            ),
        ),
        migrations.AddField(
            model_name="programleak",
            name="finding",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="monitoring.reading",
            ),
        ),
        migrations.AddField(
            model_name="programleak",
            name="leak",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="programs", to="repairs.leak"
            ),
        ),
        migrations.AddField(
            model_name="programleak",
            name="unrepaired_pass",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="monitoring.reading",
            ),
        ),
        migrations.AddIndex(
            model_name="clock",
            index=models.Index(
                condition=models.Q(("name", "repressurized")), fields=["name", "start"], name="clock_repressurized"
            ),
        ),
        migrations.AlterField(
            model_name="clock",
            name="leak",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="clocks", to="repairs.leak"
            ),
        ),
        migrations.AddIndex(model_name="clock", index=models.Index(fields=["leak", "start"], name="clock_of_leak")),
        migrations.AlterField(
            model_name="leak",
            name="closing",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="monitoring.reading",
            ),
        ),
        migrations.AlterField(
            model_name="leak",
            name="early_pass",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                help_text="Its first pass with no attempt before it.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="monitoring.reading",
            ),
        ),
        migrations.AlterField(
            model_name="leak",
            name="highest",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                help_text="Its highest Method 21 reading (plan 6.6).",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="monitoring.reading",
            ),
        ),
        migrations.AlterField(
            model_name="leakrepair",
            name="after",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="monitoring.reading",
            ),
        ),
        migrations.AlterField(
            model_name="leakrepair",
            name="before",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="monitoring.reading",
            ),
        ),
        migrations.AlterField(
            model_name="leak",
            name="component",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="leaks",
                to="components.component",
            ),
        ),
        migrations.AlterField(
            model_name="leak",
            name="facility",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="leaks",
                to="components.facility",
            ),
        ),
        migrations.AlterField(
            model_name="leak",
            name="finding",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="monitoring.reading",
            ),
        ),
        migrations.AlterField(
            model_name="leakrepair",
            name="repair",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="on_leaks",
                to="repairs.repair",
            ),
        ),
        migrations.AlterField(
            model_name="repair",
            name="batch",
            field=models.ForeignKey(
                db_constraint=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="common.import"
            ),
        ),
        migrations.AlterField(
            model_name="repair",
            name="component",
            field=models.ForeignKey(
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="repairs",
                to="components.component",
            ),
        ),
        migrations.AlterField(
            model_name="repair",
            name="facility",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="repairs",
                to="components.facility",
            ),
        ),
    ]
