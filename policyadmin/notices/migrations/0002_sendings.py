from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("notices", "0001_initial"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="notice",
            name="notice_made_once",
        ),
        migrations.AddField(
            model_name="notice",
            name="counted_as",
            field=models.TextField(default=""),
        ),
        migrations.AddField(
            model_name="notice",
            name="delays_lapse",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="notice",
            name="filed_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="notice",
            name="fresh_until",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="notice",
            name="repeat",
            field=models.SmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="review",
            name="interest_due",
            field=models.DateField(null=True),
        ),
        migrations.AlterField(
            model_name="notice",
            name="kind",
            field=models.TextField(
                choices=[
                    ("statement", "Annual statement"),
                    ("schedule", "Policy schedule"),
                    ("premium_due", "Premium notice"),
                    ("lapse_warning", "Lapse warning"),
                    ("debt_warning", "Loan warning"),
                    ("lapse", "Lapse or nonforfeiture notice"),
                    ("loan", "Loan notice"),
                    ("change", "Change notice"),
                    ("ending", "Closing notice"),
                    ("claim", "Claim settlement"),
                    ("extension", "Extension of grace"),
                    ("returned_payment", "Returned payment notice"),
                    ("money", "Unapplied payment notice"),
                    ("interest_due", "Loan interest notice"),
                ]
            ),
        ),
        migrations.AddConstraint(
            model_name="notice",
            constraint=models.UniqueConstraint(
                condition=models.Q(("replaces__isnull", True), ("withdrawn_at__isnull", True)),
                fields=("number", "topic", "role", "repeat"),
                name="notice_made_once",
            ),
        ),
    ]
