"""How every package says no: a sentence for the user, shown without a traceback."""


class Refusal(Exception):
    """The request cannot be carried out, and nothing was written."""


class NotFound(Refusal):
    """The request names something that is not on record."""


class Forbidden(Refusal):
    """The request is not this person's to make."""


class Conflict(Refusal):
    """The request contradicts something already on record."""
