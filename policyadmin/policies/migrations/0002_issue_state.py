from django.db import migrations, models

from policyadmin.contracts.states import postal_code

# A policy whose issue was reversed is listed under the terms that it had. A damaged cache must not
# stop an upgrade, so its row is left blank, for `verify` to find and `rebuild` to fix.
FILL = """
CREATE FUNCTION pg_temp.issue_state(snapshot text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    cached json;
BEGIN
    cached := snapshot::json;
    RETURN coalesce(cached #>> '{reversed_issue,state}', cached #>> '{policy,terms,state}', '');
EXCEPTION WHEN data_exception THEN
    RETURN '';
END $$;

UPDATE policies_policy AS listing SET issue_state = pg_temp.issue_state(cache.snapshot)
FROM policies_policystate AS cache WHERE cache.number = listing.number;

DROP FUNCTION pg_temp.issue_state;
"""


def use_postal_codes(apps, schema_editor):
    listings = apps.get_model("policies", "Policy").objects
    for state in set(listings.values_list("issue_state", flat=True).distinct()):
        if postal_code(state) != state:
            listings.filter(issue_state=state).update(issue_state=postal_code(state))


class Migration(migrations.Migration):
    dependencies = [("policies", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="policy", name="issue_state", field=models.TextField(db_default="")
        ),
        migrations.RunSQL([FILL], migrations.RunSQL.noop),
        migrations.RunPython(use_postal_codes, migrations.RunPython.noop),
    ]
