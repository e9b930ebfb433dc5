"""Bank details are stored only encrypted."""

from cryptography.fernet import Fernet, InvalidToken
from django.conf import settings

from policyadmin.refusal import Refusal

_SHOWN = 4


def seal(secret: bytes) -> str:
    return Fernet(settings.FIELD_KEY).encrypt(secret).decode()


def unseal(sealed: str) -> bytes:
    try:
        return Fernet(settings.FIELD_KEY).decrypt(sealed)
    except InvalidToken:
        raise Refusal(
            "The stored bank details cannot be read with this POLICYADMIN_FIELD_KEY. "
            "Put back the key with which they were saved."
        ) from None


def masked(account_number: str) -> str:
    """The last four characters, but never more than half of a short number."""
    shown = min(_SHOWN, len(account_number) // 2)
    return "****" + account_number[len(account_number) - shown :]
