"""Python's names are the library's, in snake case."""

import functools
import re

# The keys beneath these options are users' own names.
NAME_MAPS = frozenset({"joints", "poses", "packages", "xacroArgs"})

_python_names: dict[str, str] = {}


@functools.cache
def camel(name: str) -> str:
    """The library's spelling of a name."""
    spelt = re.sub(r"(?<=[a-z])_([a-z])", lambda found: found[1].upper(), name)
    if spelt != name:
        _python_names[spelt] = name
    return spelt


@functools.cache
def snake(name: str) -> str:
    """Python's spelling of a name."""
    return re.sub(r"(?<=[a-z])[A-Z]", lambda found: f"_{found[0].lower()}", name)


def respell(code: str, message: str, request: str) -> str:
    """An error's message, with the request's members and options as Python spells them."""

    def spell(found: re.Match[str]) -> str:
        word = found[0]
        is_member = code == "UNKNOWN_OPTION" or message.startswith("()", found.end())
        if is_member and message[found.start() - 1] != '"':
            return snake(word)
        return _python_names.get(word, word) if f'{word}":' in request or f'{word}",[' in request else word

    return re.sub(r"\b[a-z]+(?:[A-Z][a-z]*)+\b", spell, message)
