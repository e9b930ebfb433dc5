"""Renames the model. Its table is not touched."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("policies", "0002_issue_state")]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterModelTable("Policy", "policies_policy"),
                migrations.RenameModel("Policy", "PolicyListing"),
            ]
        )
    ]
