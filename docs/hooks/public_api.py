"""This Griffe extension prepares the docstrings for the reference pages.

It hides the members that docs/api.md does not promise, and marks each example as code.
"""

import re
from pathlib import Path

import griffe

API_PAGE = Path(__file__).parents[1] / "api.md"
# An example starts at a prompt, and runs to the next blank line.
EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)

# The API page names these only to say that they are internal.
INTERNAL = {"form", "to_table"}


def promised_names() -> set[str]:
    """Return every word that the API page sets as code."""
    code = re.findall(r"`([^`]+)`", API_PAGE.read_text(encoding="utf-8"))
    return set(re.findall(r"\w+", " ".join(code))) - INTERNAL


class PublicApi(griffe.Extension):
    def __init__(self) -> None:
        self._kept = promised_names() | {"__init__"}

    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = EXAMPLE.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)

    def on_class(self, *, cls: griffe.Class, **_: object) -> None:
        if any(str(base) == "StrEnum" for base in cls.bases):
            return
        for name in set(cls.members) - self._kept:
            cls.del_member(name)
