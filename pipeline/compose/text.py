"""Keeps the values of text keys as they were typed: Hydra and YAML would read 2024_01 and 2024.10 as numbers."""

import json
import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

import yaml
from hydra.core.override_parser.types import Quote, QuotedString

from .schema import Config

_BARE_WORD = re.compile(
    r"""'(\\.|[^'])*'|"(\\.|[^"])*"|\$\{.*\}|\b(range|interval|int|float|glob)\(.*?\)  # these stay as they are
    |(^|(?<=[\[(,]))\s*(?P<word>[-+.\w]+)\s*(?=[\]),]|$)""",
    re.VERBOSE,
)
_BACKSLASH = re.compile(r"""'(\\.|[^'])*'|"(\\.|[^"])*"|(?P<bare>\\)(?![,:= ()\[\]{}])""")


def text_keys(kind: Any, prefix: str = "") -> dict[str, bool]:
    """The dotted names of a dataclass's text fields, and whether each may be null."""
    keys: dict[str, bool] = {}
    for field in fields(kind):
        if is_dataclass(field.type):
            keys |= text_keys(field.type, f"{prefix}{field.name}.")
        elif field.type in (str, str | None, list[str], "str", "str | None", "list[str]"):
            keys[prefix + field.name] = field.type in (str | None, "str | None")
    return keys


TEXT_KEYS = {
    **text_keys(Config),
    **dict.fromkeys(("experiment", "instance", "algorithm"), False),
    **dict.fromkeys(("instance.path", "instance.columns"), True),
}


def quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


def with_words_quoted(value: str, may_be_null: bool) -> str:
    """An override's value, with its lists, sweeps and interpolations left to work as before."""

    def quote(found: re.Match[str]) -> str:
        word = found["word"]
        return quoted(word) if word and not (may_be_null and word == "null") else found[0]

    return _BARE_WORD.sub(quote, value)


def with_backslashes_kept(value: str) -> str:
    """Hydra reads two as one, which spoils the path of a network share. One before a comma or the like escapes it."""
    return _BACKSLASH.sub(lambda found: found[0] * 2 if found["bare"] else found[0], value)


def yaml_with_text_quoted(text: str, prefix: str) -> str:
    """A config file whose keys lie under that prefix. Only its values change, as Hydra reads comments too."""
    spans = {
        (node.start_mark.index, node.end_mark.index): node.value
        for node in _misread(yaml.compose(text), prefix)
    }
    for (start, end), value in sorted(spans.items(), reverse=True):
        if text[start:end] == value:  # no anchor or tag
            text = text[:start] + json.dumps(value) + text[end:]
    return text


def _misread(node: yaml.Node | None, key: str) -> Iterator[yaml.ScalarNode]:
    if isinstance(node, yaml.MappingNode):
        for name, value in node.value:
            if (
                key == "methods"
                and isinstance(name, yaml.ScalarNode)
                and not name.style
                and name.value != "<<"
            ):
                yield name  # such as No, or 2.0
            yield from _misread(value, f"{key}.{name.value}".lstrip("."))
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _misread(item, key)
    elif isinstance(node, yaml.ScalarNode) and not node.style and not node.tag.endswith(":null"):
        name = re.sub(r"^(hydra\.sweeper\.params\.\+*|defaults\.(override )?/?)", "", key)
        if name in TEXT_KEYS and re.fullmatch(r"[-+.:\w]+", node.value):
            yield node
