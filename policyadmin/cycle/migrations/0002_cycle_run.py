"""Renames the model. Its table is not touched."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("cycle", "0001_initial")]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterModelTable("Run", "cycle_run"),
                migrations.RenameModel("Run", "CycleRun"),
            ]
        )
    ]
