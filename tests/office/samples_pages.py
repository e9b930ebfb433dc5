"""Reference data, a product, a run, files and the bank, with markup wherever text is free."""

from msgspec.structs import replace

from policyadmin.banking import authorizations
from policyadmin.banking.models import BankItem
from policyadmin.cycle.models import CycleRun
from policyadmin.intake import upload_work, uploads
from policyadmin.intake.loading import Kind, load
from policyadmin.policies import revising
from policyadmin.reference import product_files
from tests.intake.loads import table
from tests.office.routes import MARKUP
from tests.office.samples_book import NUMBER
from tests.support.book import CPI_W, day, money


def furnish(book, staff):
    book.prices("2020-01", "2020-06")
    with revising.revising(MARKUP) as editor:
        editor.correct_index(CPI_W, day("2000-02"), money(101), MARKUP)
        editor.correct_price("EQUITY", day("2020-02"), money(101), MARKUP)
        shipped = product_files.built_in()[0]
        mine = replace(shipped.product, code="MINE", name=MARKUP)
        editor.define_product(replace(shipped, product=mine))
    authorizations.add(NUMBER, "021000021", "5550001234", MARKUP, holder=MARKUP)
    faulty = table("payments", f"R1,P1,{MARKUP},5")
    upload = uploads.submit(staff.user("clerk"), Kind.PAYMENTS, MARKUP, faulty)
    upload_work.work_once()
    rates = table("rates", "FPLI-65,2020-01-01,5%,x", more=f",{MARKUP}")
    said = dict.fromkeys(("key", "code", "trace_number", "matter"), MARKUP)
    item = BankItem.objects.create(kind="change", on=day("2020-06"), number=NUMBER, **said)
    return {
        "series": CPI_W,
        "fund": "EQUITY",
        "declared_rates:product": "FPLI-65",
        "product_scales:product": "PAR-WL",
        "product": "MINE",
        "version": 1,
        "run": CycleRun.objects.first().pk,
        "report": "queue",
        "upload": upload.pk,
        "load": load(Kind.RATES, rates, MARKUP, name=MARKUP).load_id,
        "bank_item:item": item.pk,
    }
