"""The company, as its notices present it."""

from policyadmin.runtime.settings import environment

COMPANY = {
    "name": environment.text("COMPANY_NAME", "Policyholder Services"),
    "address": [
        line.strip() for line in environment.text("COMPANY_ADDRESS").split("|") if line.strip()
    ],
    "phone": environment.text("COMPANY_PHONE"),
    "how_to_pay": environment.text(
        "NOTICE_HOW_TO_PAY", "Please write the policy number on your payment."
    ),
    "closing": environment.text("NOTICE_CLOSING", "Please keep this notice with your policy."),
}
NOTICE_EMAIL_TEXT = environment.text("NOTICE_EMAIL_TEXT", "Please keep it with your policy.")

COMPANY_LOGO = environment.text("COMPANY_LOGO")
# Folders. A template replaces the built-in one of its name; a font is used as well as ours.
NOTICE_TEMPLATES = environment.text("NOTICE_TEMPLATES")
NOTICE_FONTS = environment.text("NOTICE_FONTS")

PREMIUM_NOTICE_DAYS = environment.number("PREMIUM_NOTICE_DAYS", 21)
