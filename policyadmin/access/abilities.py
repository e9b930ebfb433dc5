"""What each role may do."""

import enum

from django.contrib.auth.models import AnonymousUser, User

from policyadmin.access.accounts import Role
from policyadmin.refusal import Forbidden


class Ability(enum.Enum):
    """Each value completes "may not ..."."""

    VIEW = "look at the book"
    TRANSACT = "post transactions"
    APPROVE = "approve transactions"
    KEEP_REFERENCE = "change reference data"
    DEFINE_PRODUCTS = "define products"
    RUN_CYCLE = "run the cycle"
    MANAGE_USERS = "manage accounts"


ABILITIES = {
    Role.VIEWER: {Ability.VIEW},
    Role.CLERK: {Ability.VIEW, Ability.TRANSACT},
    Role.SUPERVISOR: {
        Ability.VIEW,
        Ability.TRANSACT,
        Ability.APPROVE,
        Ability.KEEP_REFERENCE,
        Ability.RUN_CYCLE,
    },
    Role.ACTUARY: {Ability.VIEW, Ability.KEEP_REFERENCE, Ability.DEFINE_PRODUCTS},
    Role.ADMINISTRATOR: set(Ability),
}


def abilities(user: User | AnonymousUser) -> frozenset[Ability]:
    """From the role alone: being a superuser adds nothing. One query for each user object."""
    if not (isinstance(user, User) and user.is_active):
        return frozenset()
    if "_abilities" not in vars(user):
        roles = set(user.groups.values_list("name", flat=True))
        granted = (ABILITIES[role] for role in Role if role in roles)
        vars(user)["_abilities"] = frozenset().union(*granted)
    return vars(user)["_abilities"]


def can(user: User | AnonymousUser, ability: Ability) -> bool:
    return ability in abilities(user)


def require(user: User | AnonymousUser, ability: Ability) -> None:
    if not can(user, ability):
        raise Forbidden(f"Your role may not {ability.value}.")


def recorded_name(user: User) -> str:
    """How the ledger names this person."""
    return f"user:{user.username}"
