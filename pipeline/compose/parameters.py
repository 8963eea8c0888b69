"""Checks an algorithm's parameters against its dataclass's annotations, as Python itself would take "off" for true."""

import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import Field
from types import NoneType, SimpleNamespace, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

_WORDS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    NoneType: "null",
}
_LISTS = (list, tuple, set, frozenset, Sequence)
_MAPPINGS = (dict, Mapping)


def check_type(kind: type, field: Field[Any], value: Any) -> None:
    """Raise a ValueError that starts with the field's name. Its default passes, whatever the annotation."""
    annotation = _annotation(kind, field)
    is_default = type(value) is type(field.default) and value == field.default
    if not is_default and not _fits(value, annotation):
        hint = "; put it in quotes" if _fits(str(value), annotation) else ""
        raise ValueError(f"{field.name} must be {_in_words(annotation)}, not {value!r}{hint}")


def _annotation(kind: type, field: Field[Any]) -> Any:
    """Field by field, as another's annotation may name what only a type checker imports."""
    owner = next(
        base for base in kind.__mro__ if field.name in getattr(base, "__annotations__", {})
    )
    with suppress(Exception):
        holder = SimpleNamespace(__annotations__={field.name: field.type})
        return get_type_hints(holder, vars(sys.modules[owner.__module__]))[field.name]
    return Any


def _fits(value: Any, annotation: Any) -> bool:
    origin, arguments = get_origin(annotation) or annotation, get_args(annotation)
    if origin in (Union, UnionType):
        return any(_fits(value, argument) for argument in arguments)
    if origin is Literal:
        return value in arguments
    if origin in _LISTS:
        return isinstance(value, list | tuple) and _items_fit(value, origin, arguments)
    if origin in _MAPPINGS:
        return isinstance(value, dict) and (
            not arguments or all(_fits(item, arguments[-1]) for item in value.values())
        )
    if origin is bool:
        return type(value) in (bool, int) and value in (0, 1)
    if origin is float:
        return type(value) in (int, float)
    return type(value) is origin if origin in _WORDS else True


def _items_fit(items: Sequence[Any], origin: type, arguments: tuple[Any, ...]) -> bool:
    if origin is tuple and arguments and arguments[-1] is not ...:
        return len(items) == len(arguments) and all(map(_fits, items, arguments))
    return not arguments or all(_fits(item, arguments[0]) for item in items)


def _in_words(annotation: Any) -> str:
    origin, arguments = get_origin(annotation) or annotation, get_args(annotation)
    if origin in (Union, UnionType):
        return " or ".join(map(_in_words, arguments))
    if origin is Literal:
        return " or ".join(map(repr, arguments))
    return _WORDS.get(origin) or f"of the type {annotation if arguments else origin.__name__}"
