"""Small files for the tests that load them."""

import io

import pytest
from django.core.management import call_command
from django.db import connection

from policyadmin.intake.loading import Kind, Options, load
from policyadmin.intake.reading import FaultyFile
from tests.support.book import TESTER

HEADINGS = {
    "policies": "policy_number,product,insured_name,birth_date,sex,issue_date,face_amount",
    "payments": "reference,policy_number,date,amount",
    "transactions": "reference,policy_number,date,type,amount,reverses",
    "index": "series,month,value",
    "prices": "fund,date,price",
    "rules": "state,effective_date,setting,value",
    "dividends": "product,effective_date",
    "rates": "product,effective_date,rate",
}
ANN = "P1,AL,Ann Lee,1980-02-03,F,2020-03-10,50000"


def table(kind, *rows, more=""):
    return "\n".join([HEADINGS[kind] + more, *rows, ""]).encode()


def take(kind, *rows, more="", dry_run=False, **options):
    content = table(kind, *rows, more=more)
    return load(Kind(kind), content, TESTER, Options(**options), dry_run=dry_run)


def faults(kind, *rows, **options):
    """By line, having checked that the refused file wrote nothing."""
    before = stored()
    with pytest.raises(FaultyFile) as refused:
        take(kind, *rows, **options)
    assert stored() == before
    return {fault.line: fault.message for fault in refused.value.faults}


def stored(but=()):
    """A digest of every row of every table."""
    with connection.cursor() as cursor:
        digests = {}
        for name in set(connection.introspection.table_names()) - set(but):
            cursor.execute(f"SELECT md5(string_agg(t::text, '' ORDER BY t::text)) FROM {name} t")
            digests[name] = cursor.fetchone()
    return digests


def command(*arguments):
    """Run a command in this process, and give all that it printed."""
    printed = io.StringIO()
    call_command(*map(str, arguments), stdout=printed, stderr=printed)
    return printed.getvalue()
