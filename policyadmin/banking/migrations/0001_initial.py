"""Takes over the tables that `intake` made, without touching them."""

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("intake", "0002_move_to_banking"),
    ]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.CreateModel(
                    name="DraftAuthorization",
                    fields=[
                        (
                            "id",
                            models.BigAutoField(
                                auto_created=True,
                                primary_key=True,
                                serialize=False,
                                verbose_name="ID",
                            ),
                        ),
                        ("number", models.TextField(db_collation="C", db_index=True)),
                        ("payer_id", models.TextField()),
                        ("holder", models.TextField()),
                        ("routing_number", models.TextField()),
                        ("sealed_account", models.TextField()),
                        ("masked_account", models.TextField()),
                        (
                            "account_type",
                            models.TextField(
                                choices=[("checking", "Checking"), ("savings", "Savings")]
                            ),
                        ),
                        ("added_by", models.TextField()),
                        ("added_at", models.DateTimeField(auto_now_add=True)),
                        ("revoked_by", models.TextField(default="")),
                        ("revoked_at", models.DateTimeField(null=True)),
                        ("revoked_because", models.TextField(default="")),
                    ],
                    options={
                        "db_table": "intake_mandate",
                        "default_permissions": (),
                        "constraints": [
                            models.UniqueConstraint(
                                condition=models.Q(("revoked_at__isnull", True)),
                                fields=("number",),
                                name="mandate_in_force",
                            )
                        ],
                    },
                ),
                migrations.CreateModel(
                    name="BankFile",
                    fields=[
                        (
                            "id",
                            models.BigAutoField(
                                auto_created=True,
                                primary_key=True,
                                serialize=False,
                                verbose_name="ID",
                            ),
                        ),
                        ("due_by", models.DateField()),
                        ("effective_date", models.DateField()),
                        ("created_by", models.TextField()),
                        ("created_at", models.DateTimeField()),
                        ("count", models.IntegerField()),
                        ("total", models.DecimalField(decimal_places=2, max_digits=18)),
                        ("next_sequence", models.IntegerField()),
                        ("sealed_content", models.TextField()),
                    ],
                    options={
                        "db_table": "intake_bankfile",
                        "default_permissions": (),
                    },
                ),
                migrations.CreateModel(
                    name="Debit",
                    fields=[
                        (
                            "id",
                            models.BigAutoField(
                                auto_created=True,
                                primary_key=True,
                                serialize=False,
                                verbose_name="ID",
                            ),
                        ),
                        (
                            "file",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="debits",
                                to="banking.bankfile",
                            ),
                        ),
                        (
                            "authorization",
                            models.ForeignKey(
                                db_column="mandate_id",
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="debits",
                                to="banking.draftauthorization",
                            ),
                        ),
                        ("trace_number", models.TextField(db_collation="C", db_index=True)),
                        ("reference", models.TextField(db_collation="C")),
                        ("amount", models.DecimalField(decimal_places=2, max_digits=18)),
                        ("last_due", models.DateField()),
                        ("return_code", models.TextField(default="")),
                    ],
                    options={
                        "db_table": "intake_debit",
                        "default_permissions": (),
                    },
                ),
                migrations.CreateModel(
                    name="BankItem",
                    fields=[
                        (
                            "id",
                            models.BigAutoField(
                                auto_created=True,
                                primary_key=True,
                                serialize=False,
                                verbose_name="ID",
                            ),
                        ),
                        (
                            "kind",
                            models.TextField(
                                choices=[
                                    ("change", "change notice"),
                                    ("unmatched", "unmatched return"),
                                    ("revoked", "revoked authorization"),
                                ]
                            ),
                        ),
                        ("key", models.TextField(unique=True)),
                        ("on", models.DateField()),
                        ("code", models.TextField()),
                        ("trace_number", models.TextField()),
                        (
                            "debit",
                            models.ForeignKey(
                                null=True,
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="+",
                                to="banking.debit",
                            ),
                        ),
                        ("number", models.TextField(db_collation="C")),
                        ("matter", models.TextField()),
                        ("sealed_change", models.TextField(default="")),
                        ("closed_at", models.DateTimeField(null=True)),
                        ("closed_by", models.TextField(default="")),
                        ("note", models.TextField(default="")),
                    ],
                    options={
                        "db_table": "intake_bankitem",
                        "default_permissions": (),
                    },
                ),
            ],
        ),
    ]
