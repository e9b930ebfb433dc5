"""Invented people, on invented streets in real towns."""

from decimal import Decimal
from random import Random

from anyascii import anyascii

from policyadmin.contracts.people import Address, Beneficiary, Person
from policyadmin.contracts.terms import Sex


def _listed(text: str) -> list[str]:
    return [" ".join(item.split()) for item in text.split(",")]


_GIVEN = {
    "F": _listed(
        """Abigail, Adaeze, Alice, Amara, Ana Lucía, Beatrice, Brigid, Camille, Carol, Chloé,
        Dana, Deborah, Eleanor, Elena, Esther, Fatima, Frances, Grace, Hannah, Helen, Imani, Inés,
        Irene, Janet, Joyce, Julia, Karen, Keiko, Laura, Leilani, Linda, Lorraine, Margaret, María,
        Mei, Miriam, Nadia, Naomi, Noémie, Olivia, Patricia, Priya, Rachel, Renée, Rosa, Ruth,
        Samantha, Siobhán, Sofia, Susan, Tamara, Teresa, Thuy, Valerie, Wendy, Yolanda, Zoë"""
    ),
    "M": _listed(
        """Aaron, Ahmed, Alan, André, Anthony, Arjun, Benjamin, Björn, Calvin, Carlos, Charles,
        Daniel, Darnell, David, Dennis, Diego, Edward, Emeka, Eric, François, Frank, George,
        Harold, Henry, Hiroshi, Isaac, Jamal, James, Joaquín, John, José, Keith, Kenneth, Kwame,
        Leonard, Luis, Marcus, Martin, Michael, Minh, Nathan, Omar, Patrick, Paul, Peter, Ramón,
        Raymond, Robert, Samuel, Seán, Stephen, Thomas, Tomás, Victor, Walter, Wei, William"""
    ),
}
_FAMILY = _listed(
    """Abbott, Adeyemi, Alvarado, Andersen, Baptiste, Barlow, Becker, Begay, Bellamy, Bergström,
    Blackwell, Brennan, Calloway, Carmichael, Castañeda, Chandra, Chen, Cohen, Côté, Crawford,
    D'Angelo, Dalton, Delacroix, Desai, Dombrowski, Donnelly, Dubois, Dvořák, Eastman, Ellison,
    Espinoza, Fairbanks, Farouk, Fernández, Fitzgerald, Fontaine, Gallagher, García, Goldberg,
    Greenwood, Gutiérrez, Haddad, Halvorsen, Harrington, Hayashi, Holloway, Ibáñez, Ingram, Iyer,
    Jackson, Jefferson, Jiménez, Johansson, Kaplan, Kealoha, Kessler, Kim, Kowalski, Lambert,
    Larkin, Lindqvist, López, MacLeod, Maddox, Marchetti, McAllister, Mensah, Montgomery, Morales,
    Müller, Muñoz, Nakamura, Nguyen, Novak, Núñez, O'Brien, O'Connell, Okafor, Olsen, Ortiz,
    Papadopoulos, Park, Patel, Peña, Petrov, Prescott, Quinlan, Rahman, Ramírez, Redding, Reyes,
    Robinson, Rosenthal, Russo, Sandoval, Santos, Schäfer, Shapiro, Singh, Sinclair, St. Clair,
    Sullivan, Tanaka, Thibodeaux, Thornton, Tran, Underwood, Van der Meer, Vásquez, Walsh,
    Washington, Weaver, Whitaker, Williams, Wójcik, Wong, Yamamoto, Yates, Young, Zimmerman"""
)
_STREETS = _listed(
    """Alder, Birchwood, Canal, Cedar, Chapel, Clover, Foxglove, Granite, Harbor, Hawthorn, Heron,
    Juniper, Lakeview, Larch, Linden, Meadow, Mill Pond, Orchard, Prairie, Quarry, Ridge, Sycamore,
    Tamarack, Union, Willow"""
)
_STREET_KINDS = _listed("Street, Avenue, Road, Lane, Drive, Court, Way")
_TOWNS = _listed(
    """Albany NY 12203, Albuquerque NM 87106, Ann Arbor MI 48103, Asheville NC 28801,
    Austin TX 78704, Baton Rouge LA 70808, Boise ID 83702, Burlington VT 05401, Columbus OH 43214,
    Dayton OH 45419, Denver CO 80210, Des Moines IA 50312, Duluth MN 55803, El Paso TX 79902,
    Eugene OR 97405, Fresno CA 93704, Hartford CT 06105, Honolulu HI 96816, Lancaster PA 17603,
    Madison WI 53711, Nashville TN 37212, Omaha NE 68132, Peoria IL 61604, Richmond VA 23220,
    Rochester NY 14607, Sacramento CA 95818, San José CA 95125, Savannah GA 31405, Spokane WA 99203,
    Tampa FL 33606, Trenton NJ 08618, Tucson AZ 85716, Worcester MA 01602"""
)


def family_name(dice: Random) -> str:
    return "-".join(dice.sample(_FAMILY, 2 if dice.random() < 0.04 else 1))


def full_name(dice: Random, family: str, sex: Sex | None = None) -> str:
    given = dice.choice(_GIVEN[sex] if sex else _GIVEN["F"] + _GIVEN["M"])
    initial = f" {dice.choice('ABCDEFGHJKLMNPRSTW')}." if dice.random() < 0.5 else ""
    return f"{given}{initial} {family}"


def address(dice: Random) -> Address:
    street = f"{dice.randint(2, 4999)} {dice.choice(_STREETS)} {dice.choice(_STREET_KINDS)}"
    flat = f", Apt {dice.randint(1, 12)}{dice.choice('ABCD')}" if dice.random() < 0.15 else ""
    return Address(street + flat, *dice.choice(_TOWNS).rsplit(" ", 2))


def person(dice: Random, key: str, name: str, home: Address) -> Person:
    words = ("".join(filter(str.isalpha, anyascii(word).lower())) for word in name.split())
    email = f"{'.'.join(words)}@example.com" if dice.random() < 0.6 else ""
    return Person(key, name, home, email)


def beneficiaries(dice: Random, family: str) -> tuple[Beneficiary, ...]:
    names = list(dict.fromkeys(full_name(dice, family) for _ in range(3)))
    match dice.choices(("one", "with contingents", "equal shares"), (5, 3, 2))[0]:
        case "one":
            return (Beneficiary(names[0]),)
        case "with contingents":
            return (Beneficiary(names[0]), *_sharing(names[1:], contingent=True))
    return _sharing(names[:2], contingent=False)


def _sharing(names: list[str], *, contingent: bool) -> tuple[Beneficiary, ...]:
    return tuple(Beneficiary(name, Decimal(100) / len(names), contingent) for name in names)
