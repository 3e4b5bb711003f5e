import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("history", "0001_initial"),
        ("systems", "0001_initial"),
        ("teams", "0002_api_tokens"),
    ]

    operations = [
        migrations.CreateModel(
            name="Analysis",
            fields=[
                (
                    "document_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="history.document",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="title")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("system", "System FMEA"),
                            ("design", "Design FMEA"),
                            ("process", "Process FMEA"),
                            ("service", "Service FMEA"),
                        ],
                        default="design",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("number", models.CharField(blank=True, max_length=200, verbose_name="FMEA number")),
                ("product", models.CharField(blank=True, max_length=200, verbose_name="product or process")),
                ("department", models.CharField(blank=True, max_length=200, verbose_name="department")),
                ("responsible", models.CharField(blank=True, max_length=200, verbose_name="responsible")),
                (
                    "participants",
                    models.TextField(
                        blank=True,
                        default="",
                        validators=[django.core.validators.MaxLengthValidator(32767)],
                        verbose_name="core team",
                    ),
                ),
                (
                    "scope",
                    models.TextField(
                        blank=True,
                        default="",
                        validators=[django.core.validators.MaxLengthValidator(32767)],
                        verbose_name="scope",
                    ),
                ),
                ("started_on", models.DateField(blank=True, null=True, verbose_name="start date")),
                ("due_on", models.DateField(blank=True, null=True, verbose_name="key date")),
                ("qualitative", models.BooleanField(default=False, verbose_name="qualitative: no ratings")),
                ("scale_name", models.CharField(max_length=150, verbose_name="scales")),
                ("scale_levels", models.JSONField(verbose_name="criteria")),
                ("scale_max", models.PositiveSmallIntegerField(verbose_name="top level")),
                (
                    "aggregation",
                    models.CharField(
                        choices=[
                            ("mean", "Mean"),
                            ("median", "Median"),
                            ("max", "Highest"),
                            ("geometric", "Geometric mean"),
                        ],
                        default="mean",
                        max_length=20,
                        verbose_name="aggregation",
                    ),
                ),
                (
                    "action_rule",
                    models.CharField(
                        choices=[
                            ("rpn", "RPN and severity thresholds"),
                            ("ap", "Action Priority (AIAG-VDA, for scales of 1-10)"),
                        ],
                        default="rpn",
                        max_length=10,
                        verbose_name="what needs action",
                    ),
                ),
                ("rpn_threshold", models.FloatField(blank=True, null=True, verbose_name="RPN threshold")),
                ("severity_threshold", models.FloatField(blank=True, null=True, verbose_name="severity threshold")),
                ("extra_columns", models.JSONField(blank=True, default=list, verbose_name="extra columns")),
                ("extra_roles", models.JSONField(blank=True, default=dict)),
                (
                    "system",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="analyses", to="systems.system"
                    ),
                ),
                (
                    "team",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="analyses", to="teams.team"
                    ),
                ),
            ],
            options={
                "ordering": ["name", "pk"],
            },
            bases=("history.document",),
        ),
        migrations.CreateModel(
            name="Effect",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "text",
                    models.TextField(
                        blank=True,
                        default="",
                        validators=[django.core.validators.MaxLengthValidator(32767)],
                        verbose_name="effect",
                    ),
                ),
                (
                    "analysis",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="effects", to="analyses.analysis"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="FailureMode",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "text",
                    models.TextField(
                        blank=True,
                        default="",
                        validators=[django.core.validators.MaxLengthValidator(32767)],
                        verbose_name="failure mode",
                    ),
                ),
                ("order", models.FloatField()),
                (
                    "analysis",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="modes", to="analyses.analysis"
                    ),
                ),
                (
                    "component",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="systems.component",
                    ),
                ),
                (
                    "function",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="systems.function"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Cause",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("order", models.PositiveIntegerField()),
                (
                    "text",
                    models.TextField(
                        blank=True,
                        default="",
                        validators=[django.core.validators.MaxLengthValidator(32767)],
                        verbose_name="cause",
                    ),
                ),
                (
                    "prevention_control",
                    models.TextField(
                        blank=True,
                        default="",
                        validators=[django.core.validators.MaxLengthValidator(32767)],
                        verbose_name="prevention control",
                    ),
                ),
                (
                    "detection_control",
                    models.TextField(
                        blank=True,
                        default="",
                        validators=[django.core.validators.MaxLengthValidator(32767)],
                        verbose_name="detection control",
                    ),
                ),
                (
                    "special_class",
                    models.TextField(
                        blank=True,
                        default="",
                        validators=[django.core.validators.MaxLengthValidator(32767)],
                        verbose_name="class",
                    ),
                ),
                (
                    "remarks",
                    models.TextField(
                        blank=True,
                        default="",
                        validators=[django.core.validators.MaxLengthValidator(32767)],
                        verbose_name="remarks",
                    ),
                ),
                ("extra", models.JSONField(blank=True, default=dict)),
                ("link_ids", models.JSONField(blank=True, null=True)),
                ("created_version", models.PositiveIntegerField()),
                ("deleted", models.BooleanField(default=False, verbose_name="deleted")),
                (
                    "analysis",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="causes", to="analyses.analysis"
                    ),
                ),
                (
                    "component",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="systems.component",
                    ),
                ),
                (
                    "function",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="systems.function"
                    ),
                ),
                (
                    "mode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="causes", to="analyses.failuremode"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Link",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "level",
                    models.CharField(
                        blank=True,
                        choices=[("local", "Local"), ("next", "Next level"), ("end", "End")],
                        max_length=10,
                        verbose_name="effect level",
                    ),
                ),
                ("deleted", models.BooleanField(default=False, verbose_name="deleted")),
                (
                    "component",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="systems.component",
                    ),
                ),
                (
                    "effect",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="links", to="analyses.effect"
                    ),
                ),
                (
                    "function",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="systems.function"
                    ),
                ),
                (
                    "mode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="links", to="analyses.failuremode"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
    ]
