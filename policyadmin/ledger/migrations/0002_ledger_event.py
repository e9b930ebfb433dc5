"""Renames the model. The trigger is named after it, so is replaced in the same transaction."""

import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("ledger", "0001_initial")]

    operations = [
        pgtrigger.migrations.RemoveTrigger(model_name="event", name="append_only"),
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterModelTable("Event", "ledger_event"),
                migrations.RenameModel("Event", "LedgerEvent"),
            ]
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="ledgerevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only: % is refused', TG_TABLE_NAME, TG_OP;",
                    hash="b5c96c189786e60f191aca1be9bbc56625ea2c5a",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_ce51c",
                    table="ledger_event",
                    when="BEFORE",
                ),
            ),
        ),
    ]
