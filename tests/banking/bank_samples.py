"""A bank's answer, set out field by field from the NACHA record layouts."""


def record(*fields):
    return "".join(fields).ljust(94)


def entry(code, cents, trace, policy="P1001"):
    return record(
        *("6", code, "011000015", "12345678".ljust(17), f"{cents:010}"),
        *(policy.ljust(15), "ANN LEE".ljust(22), "  ", "1", trace),
    )


def addenda(code, original, death, data, trace):
    return record("7", code, original, death.ljust(6), "02100002", data.ljust(44), trace)


ANSWER = [
    record("101", " 011000015", "1234567890", "260105", "0630", "A", "094", "10", "1"),
    record("5200", "ACME LIFE".ljust(36), "1234567890", "PPD"),
    entry("26", 12_550, "021000020000071"),
    addenda("99R15", "011000010000007", "251230", "DECEASED", "021000020000071"),
    entry("26", 0, "021000020000072"),
    addenda("98C07", "011000010000008", "", "12100035899887766         37", "021000020000072"),
    record("8200", "000004", "0002200002", "000000012550", "000000000000", "1234567890"),
    record("9", "000001", "000001", "00000004", "0002200002", "000000012550", "000000000000"),
    "9" * 94,
    "9" * 94,
]
