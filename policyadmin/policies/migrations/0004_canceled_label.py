from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("policies", "0003_policy_listing"),
    ]

    operations = [
        migrations.AlterField(
            model_name="policystate",
            name="status",
            field=models.TextField(
                choices=[
                    ("in_force", "in force"),
                    ("in_grace", "in grace"),
                    ("paid_up", "paid up"),
                    ("extended_term", "extended term"),
                    ("lapsed", "lapsed"),
                    ("surrendered", "surrendered"),
                    ("matured", "matured"),
                    ("expired", "expired"),
                    ("death_claim", "death claim"),
                    ("cancelled", "canceled"),
                ],
                db_default="",
            ),
        ),
    ]
