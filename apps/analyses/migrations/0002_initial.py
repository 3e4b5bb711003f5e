import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("analyses", "0001_initial"),
        ("systems", "0001_initial"),
        ("teams", "0002_api_tokens"),
    ]

    operations = [
        migrations.AddField(
            model_name="analysis",
            name="system",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="analyses", to="systems.system"
            ),
        ),
        migrations.AddField(
            model_name="analysis",
            name="team",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="analyses", to="teams.team"
            ),
        ),
        migrations.AddField(
            model_name="cause",
            name="analysis",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="causes", to="analyses.analysis"
            ),
        ),
        migrations.AddField(
            model_name="effect",
            name="analysis",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="effects", to="analyses.analysis"
            ),
        ),
        migrations.AddField(
            model_name="failuremode",
            name="analysis",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="modes", to="analyses.analysis"
            ),
        ),
        migrations.AddField(
            model_name="failuremode",
            name="component",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.RESTRICT, related_name="modes", to="systems.component"
            ),
        ),
        migrations.AddField(
            model_name="failuremode",
            name="function",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.RESTRICT, related_name="modes", to="systems.function"
            ),
        ),
        migrations.AddField(
            model_name="cause",
            name="mode",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="causes", to="analyses.failuremode"
            ),
        ),
        migrations.AddField(
            model_name="link",
            name="effect",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="links", to="analyses.effect"
            ),
        ),
        migrations.AddField(
            model_name="link",
            name="mode",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="links", to="analyses.failuremode"
            ),
        ),
    ]
