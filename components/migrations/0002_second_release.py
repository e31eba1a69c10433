import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("common", "0002_second_release"),
        ("components", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Designation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField(help_text="The row's number in the imported file.")),
                ("voided_at", models.DateTimeField(blank=True, null=True)),
                ("voided_by", models.TextField(blank=True)),
                ("void_reason", models.TextField(blank=True)),
                ("note", models.TextField(blank=True)),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField(blank=True, null=True)),
                (
                    "designation",
                    models.CharField(
                        choices=[
                            ("no_detectable_emissions", "no detectable emissions"),
                            ("dual_seals", "dual seals"),
                            ("inaccessible", "inaccessible"),
                            ("under_300_hours", "under 300 hours"),
                            ("polymerizing", "polymerizing"),
                            ("replaces_leaking", "replaces leaking"),
                            ("not_wet_gas", "not wet gas"),
                        ],
                        max_length=30,
                    ),
                ),
                ("justification", models.TextField()),
                ("by", models.TextField(blank=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Drawing",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.TextField()),
                ("key", models.TextField(editable=False)),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="OwnField",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.TextField()),
                ("key", models.TextField(editable=False)),
            ],
            options={
                "ordering": ["key"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="OwnValue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("value", models.TextField()),
            ],
            options={
                "ordering": ["field__key"],
            },
        ),
        migrations.CreateModel(
            name="ProcessUnit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField(help_text="The row's number in the imported file.")),
                ("voided_at", models.DateTimeField(blank=True, null=True)),
                ("voided_by", models.TextField(blank=True)),
                ("void_reason", models.TextField(blank=True)),
                ("name", models.TextField()),
                ("key", models.TextField(editable=False)),
                ("program", models.CharField(max_length=40)),
                ("effective", models.DateField(blank=True, null=True)),
                ("until", models.DateField(blank=True, null=True)),
                ("startup", models.DateField(blank=True, null=True)),
                ("quarter_start", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "site_type",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("single_wellhead", "single wellhead"),
                            ("small", "small"),
                            ("multi_wellhead", "multi wellhead"),
                            ("major_equipment", "major equipment"),
                            ("wellhead_only", "wellhead only"),
                            ("well_site", "well site"),
                            ("compressor_station", "compressor station"),
                        ],
                        max_length=20,
                    ),
                ),
                ("connectors", models.BooleanField(blank=True, null=True)),
                ("unmanned", models.BooleanField(default=False)),
                ("small_plant", models.BooleanField(default=False)),
                ("outside_staff", models.BooleanField(default=False)),
                ("north_slope", models.BooleanField(default=False)),
                ("cold_months", models.CharField(blank=True, default="", max_length=40)),
                ("well_id", models.TextField(blank=True, default="", verbose_name="well ID")),
                ("latitude", models.FloatField(blank=True, null=True)),
                ("longitude", models.FloatField(blank=True, null=True)),
                ("report_start", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("address", models.TextField(blank=True, default="")),
                (
                    "central_facility",
                    models.BooleanField(blank=True, null=True, verbose_name="centralized production facility"),
                ),
                ("production_ceased", models.DateField(blank=True, null=True)),
                ("closure_plan_sent", models.DateField(blank=True, null=True)),
                ("closure_notice_sent", models.DateField(blank=True, null=True)),
                ("closure_began", models.DateField(blank=True, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="ProcessUnitArea",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ProgramRevision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(db_index=True, max_length=40)),
                ("effective", models.DateField(blank=True, null=True)),
                ("text", models.TextField()),
                ("added_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("added_by", models.TextField()),
                ("reason", models.TextField(blank=True)),
                ("replaced", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="Release",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField(help_text="The row's number in the imported file.")),
                ("voided_at", models.DateTimeField(blank=True, null=True)),
                ("voided_by", models.TextField(blank=True)),
                ("void_reason", models.TextField(blank=True)),
                ("note", models.TextField(blank=True)),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField(blank=True, null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.RemoveConstraint(
            model_name="componentversion",
            name="version_exemption_known",
        ),
        migrations.AddField(
            model_name="component",
            name="sequence",
            field=models.FloatField(blank=True, help_text="Its place in the walk through its area.", null=True),
        ),
        migrations.AddField(
            model_name="componentversion",
            name="area",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="components.area",
            ),
        ),
        migrations.AddField(
            model_name="componentversion",
            name="circuit",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="components.circuit",
            ),
        ),
        migrations.AddField(
            model_name="facility",
            name="adopted",
            field=models.DateField(blank=True, help_text="Blank means `monitoring_start`.", null=True),
        ),
        migrations.AddField(
            model_name="facility",
            name="agency",
            field=models.TextField(blank=True, help_text="Blank means the program's."),
        ),
        migrations.AddField(
            model_name="facility",
            name="certification",
            field=models.TextField(blank=True, help_text="Blank means the usual wording."),
        ),
        migrations.AddField(
            model_name="facility",
            name="has_process_units",
            field=models.BooleanField(default=False, help_text="If not, its rules take no query for them."),
        ),
        migrations.AddField(
            model_name="facility",
            name="plan",
            field=models.TextField(blank=True, help_text="Blank means the program's title."),
        ),
        migrations.AddField(
            model_name="facility",
            name="setting_changes",
            field=models.JSONField(default=dict, help_text="Each dated setting's later values, by first day."),
        ),
        migrations.AlterField(
            model_name="componentversion",
            name="exemption",
            field=models.CharField(
                blank=True,
                choices=[
                    ("leakless", "leakless"),
                    ("welded", "welded"),
                    ("controlled", "controlled"),
                    ("rupture_disc", "rupture disc"),
                    ("vacuum", "vacuum"),
                    ("heavy_liquid", "heavy liquid"),
                    ("capped", "capped"),
                    ("insulated", "insulated"),
                    ("low_vapor_pressure", "low vapor pressure"),
                    ("tap_only", "tap only"),
                    ("unlisted", "unlisted"),
                ],
                max_length=20,
            ),
        ),
        migrations.AddIndex(
            model_name="componentversion",
            index=models.Index(condition=models.Q(("area__isnull", False)), fields=["area"], name="version_elsewhere"),
        ),
        migrations.AddIndex(
            model_name="componentversion",
            index=models.Index(
                condition=models.Q(("superseded__isnull", False)), fields=["superseded"], name="version_ended"
            ),
        ),
        migrations.AddIndex(
            model_name="componentversion",
            index=models.Index(
                condition=models.Q(("access", "normal"), ("exemption", ""), _negated=True),
                fields=["component"],
                name="version_designated",
            ),
        ),
        migrations.AddConstraint(
            model_name="componentversion",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "exemption__in",
                        [
                            "",
                            "leakless",
                            "welded",
                            "controlled",
                            "rupture_disc",
                            "vacuum",
                            "heavy_liquid",
                            "capped",
                            "insulated",
                            "low_vapor_pressure",
                            "tap_only",
                            "unlisted",
                        ],
                    )
                ),
                name="version_exemption_known",
            ),
        ),
        migrations.AddField(
            model_name="designation",
            name="batch",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="common.import"),
        ),
        migrations.AddField(
            model_name="designation",
            name="component",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="components.component"
            ),
        ),
        migrations.AddField(
            model_name="designation",
            name="facility",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="components.facility"
            ),
        ),
        migrations.AddField(
            model_name="drawing",
            name="facility",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="components.facility"),
        ),
        migrations.AddField(
            model_name="ownfield",
            name="facility",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="own_fields", to="components.facility"
            ),
        ),
        migrations.AddField(
            model_name="ownvalue",
            name="component",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="own_values", to="components.component"
            ),
        ),
        migrations.AddField(
            model_name="ownvalue",
            name="field",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="components.ownfield"
            ),
        ),
        migrations.AddField(
            model_name="processunit",
            name="batch",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="common.import"),
        ),
        migrations.AddField(
            model_name="processunit",
            name="facility",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="process_units", to="components.facility"
            ),
        ),
        migrations.AddField(
            model_name="processunitarea",
            name="area",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="components.area"
            ),
        ),
        migrations.AddField(
            model_name="processunitarea",
            name="process_unit",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="areas", to="components.processunit"
            ),
        ),
        migrations.AddConstraint(
            model_name="programrevision",
            constraint=models.UniqueConstraint(
                condition=models.Q(("replaced", False)), fields=("name", "effective"), name="one_revision_a_date"
            ),
        ),
        migrations.AddConstraint(
            model_name="programrevision",
            constraint=models.UniqueConstraint(
                condition=models.Q(("effective", None), ("replaced", False)),
                fields=("name",),
                name="one_first_revision",
            ),
        ),
        migrations.AddField(
            model_name="release",
            name="batch",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="common.import"),
        ),
        migrations.AddField(
            model_name="release",
            name="component",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="components.component"
            ),
        ),
        migrations.AddField(
            model_name="release",
            name="facility",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="components.facility"
            ),
        ),
        migrations.AddConstraint(
            model_name="designation",
            constraint=models.CheckConstraint(
                condition=models.Q(("end__gte", models.F("start"))), name="designation_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="drawing",
            constraint=models.UniqueConstraint(fields=("facility", "key"), name="drawing_name_once"),
        ),
        migrations.AddConstraint(
            model_name="ownfield",
            constraint=models.UniqueConstraint(fields=("facility", "key"), name="own_field_once"),
        ),
        migrations.AddConstraint(
            model_name="ownvalue",
            constraint=models.UniqueConstraint(fields=("component", "field"), name="own_value_once"),
        ),
        migrations.AddConstraint(
            model_name="processunit",
            constraint=models.UniqueConstraint(
                condition=models.Q(("voided_at", None)),
                fields=("facility", "key", "program"),
                name="unit_under_program_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="processunit",
            constraint=models.CheckConstraint(
                condition=models.Q(("until__gte", models.F("effective"))), name="unit_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="release",
            constraint=models.CheckConstraint(
                condition=models.Q(("end__gte", models.F("start"))), name="release_in_order"
            ),
        ),
    ]
