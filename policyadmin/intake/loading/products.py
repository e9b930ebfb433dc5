"""A product file, or a folder of them."""

import hashlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from policyadmin.contracts.catalogue import ProductDefined
from policyadmin.contracts.plans.ordinary.printed import PrintedRow
from policyadmin.contracts.product import ProductVersion
from policyadmin.intake.loading.job import Job
from policyadmin.intake.reading import FaultyFile, Report, Source, read_printed_values
from policyadmin.intake.reading.report import excerpt
from policyadmin.policies import revising
from policyadmin.reference.editing import Editor
from policyadmin.reference.product_files import LARGEST_FILE, read_product
from policyadmin.refusal import Refusal


def load_products(job: Job) -> None:
    report = Report()
    # Read first: working out every life takes too long to keep the cycle waiting for it.
    found = list(_read_all(job, report))
    with revising.revising(job.by) as editor:
        for name, defined in found:
            try:
                job.summary.new += _define(editor, defined, report)
            except Refusal as refusal:
                report.fault(f"{name}: {refusal}")
        report.raise_if_faulty()
    job.summary.rows = len(found)
    job.summary.take_warnings(report)


def _read_all(job: Job, report: Report) -> Iterator[tuple[str, ProductDefined]]:
    digest, seen = hashlib.sha256(), dict[object, str]()
    for name, content in _files(job):
        try:
            text = Source(content, job.source.today).checked().start(LARGEST_FILE + 1)
            folder = content.parent if isinstance(content, Path) else None
            defined = read_product(text, folder, partial(_read_values, job, report, name))
        except FaultyFile:
            continue  # Each of the table's faults has been reported.
        except Refusal as refusal:
            report.fault(f"{name}: {refusal}")
            continue
        digest.update(text)
        product = defined.product
        first = seen.setdefault((product.code, product.effective_from), name)
        if first != name:
            report.fault(f"{name}: {first} also defines {product.code} from that date. Keep one.")
        yield name, defined
    job.summary.sha256 = digest.hexdigest()


def _read_values(
    job: Job, report: Report, product_file: str, content: Path | bytes, version: ProductVersion
) -> list[PrintedRow]:
    """Its lines are not the product file's, so each finding says which table it is in."""
    reading = read_printed_values(replace(job.source, content=content), version)
    table = excerpt(content.name) if isinstance(content, Path) else "plan.values"
    try:
        return reading.all()
    finally:
        for fault in sorted(reading.report.faults, key=lambda fault: fault.line or 0):
            report.fault(f"{product_file}: {table}, {fault}")
        for warning in reading.report.warnings:
            report.warn(f"{product_file}: {table}, {warning}")


def _files(job: Job) -> list[tuple[str, Path | bytes]]:
    content = job.source.content
    try:
        if isinstance(content, bytes) or not content.is_dir():
            return [(job.summary.name, content)]
        paths = sorted(path for path in content.iterdir() if path.suffix.lower() == ".toml")
    except OSError as error:
        raise Refusal(f"{job.summary.name} cannot be opened: {error.strerror}.") from error
    files: list[tuple[str, Path | bytes]]
    files = [(excerpt(path.name, 200), path) for path in paths if not path.name.startswith(".")]
    if not files:
        raise Refusal(f"The folder {job.summary.name} has no product files, which end in .toml.")
    return files


def _define(editor: Editor, defined: ProductDefined, report: Report) -> bool:
    code = defined.product.code
    new = editor.define_product(defined)
    versions = editor.data.versions(code)
    version = next(each for each in reversed(versions) if each.product == defined.product)
    if new and version.number > 1:
        report.warn(f"{code} now has a version {version.number}. Policies on record keep theirs.")
    for warning in defined.product.plan.warnings(version):
        report.warn(warning)
    for feed in sorted(editor.unknown_feeds(defined.product)):
        report.warn(
            f"{code} follows {feed.partition(':')[2]}, which has no figures on record. "
            "Check its spelling, or load them before its policies need them."
        )
    return new
