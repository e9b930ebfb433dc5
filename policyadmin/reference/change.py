"""What every change to reference data has. `changes` lists them all."""

from typing import Annotated, ClassVar, get_type_hints

from msgspec import Struct

from policyadmin.contracts.fields import Field, Text
from policyadmin.reference.editing import Editor

Reason = Annotated[str, Text("reason")]

CORRECTION = "A second person approves every correction to reference data."


class Change(Struct, frozen=True, kw_only=True, tag_field="change", forbid_unknown_fields=True):
    """The tag is the word for it in the API, and the name of its page."""

    title: ClassVar[str]
    # A sentence or two for its page and for the API's schema.
    summary: ClassVar[str]
    # Why a second person must always approve it, if one must.
    approval_reason: ClassVar[str | None] = None

    @classmethod
    def word(cls) -> str:
        return str(cls.__struct_config__.tag)

    @classmethod
    def inputs(cls) -> dict[str, Field]:
        """By attribute. The first names what is changed."""
        hints = get_type_hints(cls, include_extras=True)
        return {name: hints[name].__metadata__[0] for name in cls.__struct_fields__}

    def why_approved(self) -> str | None:
        """Why a second person must approve this one, if one must."""
        return self.approval_reason

    def make(self, editor: Editor) -> None:
        raise NotImplementedError

    def sentence(self) -> str:
        raise NotImplementedError
