"""Keeps the values of text keys as they were typed.

Hydra and YAML would read a name such as 2024_01 or 2024.10 as a number, so it is put in quotes.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

import yaml
from hydra.core.override_parser.types import Quote, QuotedString

from .catalog import GROUPS
from .schema import Config

# The next two patterns first match what is to be left alone. Their named group is what changes.
_BARE_WORD = re.compile(
    r"""
      '(\\.|[^'])*' | "(\\.|[^"])*"             # quoted text
    | \$\{.*\}                                  # an interpolation
    | \b(range|interval|int|float|glob)\(.*?\)  # a function of Hydra's
    | (^|(?<=[\[(,])) \s* (?P<word>[-+.\w]+) \s* (?=[\]),]|$)  # a whole value, or an item of one
    """,
    re.VERBOSE,
)
_BACKSLASH = re.compile(
    r"""
      '(\\.|[^'])*' | "(\\.|[^"])*"    # quoted text
    | (?P<bare>\\) (?![,:= ()\[\]{}])  # a backslash that escapes nothing
    """,
    re.VERBOSE,
)
# In a file, these stand before a key that a preset sweeps or a group that it chooses.
_HYDRA_PREFIX = re.compile(r"^(hydra\.sweeper\.params\.\+*|defaults\.(override )?/?)")

# An annotation is a string under `from __future__ import annotations`.
_TEXT_TYPES = (str, "str", list[str], "list[str]")
_NULLABLE_TEXT_TYPES = (str | None, "str | None")


def text_keys(dataclass_type: Any, prefix: str = "") -> dict[str, bool]:
    """Return the dotted names of a dataclass's text fields, and whether each may be null."""
    keys: dict[str, bool] = {}
    for field in fields(dataclass_type):
        key = prefix + field.name
        if is_dataclass(field.type):
            keys |= text_keys(field.type, f"{key}.")
        elif field.type in _TEXT_TYPES:
            keys[key] = False
        elif field.type in _NULLABLE_TEXT_TYPES:
            keys[key] = True
    return keys


TEXT_KEYS = {
    **text_keys(Config),
    **dict.fromkeys(GROUPS, False),
    "instance.path": True,
    "instance.columns": True,
}


def quoted(text: str) -> str:
    """Quote text for Hydra's override grammar."""
    return QuotedString(text, Quote.single).with_quotes()


def with_words_quoted(value: str, may_be_null: bool) -> str:
    """Quote the words in an override's value. Its lists, sweeps and interpolations still work."""

    def quote(found: re.Match[str]) -> str:
        word = found["word"]
        is_null = may_be_null and word == "null"
        return quoted(word) if word and not is_null else found[0]

    return _BARE_WORD.sub(quote, value)


def with_backslashes_kept(value: str) -> str:
    """Double the backslashes in an override's value, except those that escape a comma or the like.

    Hydra reads two as one, which would spoil the path of a network share.
    """
    return _BACKSLASH.sub(lambda found: r"\\" if found["bare"] else found[0], value)


def yaml_with_text_quoted(text: str, prefix: str) -> str:
    """Quote the text values in a config file whose keys lie under that prefix.

    The file is edited in place and not dumped again, as Hydra reads its comments too.
    """
    values_by_span = {
        (node.start_mark.index, node.end_mark.index): node.value
        for node in _unquoted_text(yaml.compose(text), prefix)
    }
    # Working backwards keeps the earlier positions valid.
    for (start, end), value in sorted(values_by_span.items(), reverse=True):
        has_anchor_or_tag = text[start:end] != value
        if not has_anchor_or_tag:
            text = text[:start] + json.dumps(value) + text[end:]
    return text


def _unquoted_text(node: yaml.Node | None, key: str) -> Iterator[yaml.ScalarNode]:
    """Yield the scalars under a node that are text, but that YAML might read as something else."""
    if isinstance(node, yaml.MappingNode):
        for name, value in node.value:
            # A method may be called No or 2.0, but "<<" is YAML's merge key.
            if key == "methods" and _is_unquoted(name) and name.value != "<<":
                yield name
            yield from _unquoted_text(value, f"{key}.{name.value}".lstrip("."))
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _unquoted_text(item, key)
    elif isinstance(node, yaml.ScalarNode) and _is_unquoted(node):
        is_text_key = _HYDRA_PREFIX.sub("", key) in TEXT_KEYS
        is_null = node.tag.endswith(":null")
        if is_text_key and not is_null and re.fullmatch(r"[-+.:\w]+", node.value):
            yield node


def _is_unquoted(node: yaml.Node) -> bool:
    return isinstance(node, yaml.ScalarNode) and not node.style
