"""What the codes on a return or a change notice mean, for those that a consumer debit can meet."""

_MEANINGS = {
    "R01": "Insufficient funds",
    "R02": "Account closed",
    "R03": "No such account, or it cannot be found",
    "R04": "Invalid account number",
    "R05": "Unauthorized corporate debit to a consumer account",
    "R06": "Returned at the request of the sending bank",
    "R07": "Authorization revoked by the customer",
    "R08": "Payment stopped",
    "R09": "Uncollected funds",
    "R10": "The customer says that the debit was not authorized",
    "R11": "The customer says that the debit was not as authorized",
    "R12": "Account sold to another bank",
    "R13": "Invalid routing number",
    "R14": "The representative payee has died or cannot go on",
    "R15": "The account holder or beneficiary has died",
    "R16": "Account frozen",
    "R17": "A field could not be processed, or the entry is questionable",
    "R18": "Improper effective date",
    "R19": "Error in the amount",
    "R20": "The account does not allow such entries",
    "R21": "Invalid company identification",
    "R22": "Invalid individual identification",
    "R23": "Credit refused by the receiver",
    "R24": "Duplicate entry",
    "R25": "Error in an addenda record",
    "R26": "Error in a mandatory field",
    "R27": "Error in the trace number",
    "R28": "Error in the routing number's check digit",
    "R29": "The corporate customer says that the debit was not authorized",
    "R31": "Late return, by agreement",
    "R32": "The receiving bank cannot settle",
    "R34": "The receiving bank's participation is limited",
    "C01": "Incorrect account number",
    "C02": "Incorrect routing number",
    "C03": "Incorrect routing number and account number",
    "C04": "Incorrect name",
    "C05": "Incorrect transaction code",
    "C06": "Incorrect account number and transaction code",
    "C07": "Incorrect routing number, account number and transaction code",
    "C09": "Incorrect individual identification",
    "C13": "Error in an addenda record's format",
}

# The account is gone or barred, or its holder has said no: it must not be drawn on again.
ENDS_AUTHORIZATION = frozenset(
    {"R02", "R03", "R04", "R07", "R10", "R14", "R15", "R16", "R20", "R29"}
)


def meaning(code: str) -> str:
    return _MEANINGS.get(code, f"Code {code}: ask the bank what it means")
