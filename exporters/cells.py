"""Users' text in a table that a spreadsheet will open."""

import re


def inert(text: str) -> str:
    """One line, which no spreadsheet will take for a formula."""
    text = "".join(character if character.isprintable() else " " for character in text)
    # A spreadsheet set to semicolons starts a new cell after each one.
    return re.sub(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])", r"\1'", text)  # noqa: RUF001
