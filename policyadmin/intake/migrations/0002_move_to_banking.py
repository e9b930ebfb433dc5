"""The bank's models move to `banking`. Their tables are not touched."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("intake", "0001_initial")]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.DeleteModel(name)
                for name in ("BankItem", "Debit", "BankFile", "Mandate")
            ]
        )
    ]
