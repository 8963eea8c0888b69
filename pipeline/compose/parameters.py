"""Checks an algorithm's parameters against the annotations of its dataclass.

Python itself checks none of them, and would take the text "off" for true.
"""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import Field
from types import NoneType, SimpleNamespace, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

_SCALAR_NAMES = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    NoneType: "null",
}
_UNIONS = (Union, UnionType)
_LISTS = (list, tuple, set, frozenset, Sequence)
_MAPPINGS = (dict, Mapping)


def check_type(algorithm_type: type, field: Field[Any], value: Any) -> None:
    """Raise a ValueError that starts with the field's name, unless the value fits its annotation.

    The field's default always passes.
    """
    annotation = _annotation(algorithm_type, field)
    is_default = type(value) is type(field.default) and value == field.default
    if not is_default and not _fits(value, annotation):
        hint = "; put it in quotes" if _fits(str(value), annotation) else ""
        raise ValueError(f"{field.name} must be {_in_words(annotation)}, not {value!r}{hint}")


def _annotation(algorithm_type: type, field: Field[Any]) -> Any:
    """Resolve one field's annotation, or give Any if that cannot be done.

    Fields are resolved one by one, as another may name what only a type checker imports.
    """
    owner = next(
        base
        for base in algorithm_type.__mro__
        if field.name in getattr(base, "__annotations__", {})
    )
    holder = SimpleNamespace(__annotations__={field.name: field.type})
    try:
        return get_type_hints(holder, vars(sys.modules[owner.__module__]))[field.name]
    except Exception:
        return Any


def _fits(value: Any, annotation: Any) -> bool:
    """Whether the value has that type. Any value fits a type that is not known here."""
    origin = get_origin(annotation) or annotation
    arguments = get_args(annotation)
    if origin in _UNIONS:
        return any(_fits(value, argument) for argument in arguments)
    if origin is Literal:
        return value in arguments
    if origin in _LISTS:
        return isinstance(value, list | tuple) and _items_fit(value, origin, arguments)
    if origin in _MAPPINGS:
        item_type = arguments[-1] if arguments else Any
        return isinstance(value, dict) and all(_fits(item, item_type) for item in value.values())
    if origin is bool:
        return type(value) in (bool, int) and value in (0, 1)
    if origin is float:
        return type(value) in (int, float)
    if origin in _SCALAR_NAMES:
        return type(value) is origin
    return True


def _items_fit(items: Sequence[Any], origin: type, arguments: tuple[Any, ...]) -> bool:
    if not arguments:
        return True
    has_fixed_length = origin is tuple and arguments[-1] is not ...
    if has_fixed_length:
        return len(items) == len(arguments) and all(map(_fits, items, arguments))
    return all(_fits(item, arguments[0]) for item in items)


def _in_words(annotation: Any) -> str:
    origin = get_origin(annotation) or annotation
    arguments = get_args(annotation)
    if origin in _UNIONS:
        return " or ".join(map(_in_words, arguments))
    if origin is Literal:
        return " or ".join(map(repr, arguments))
    if origin in _SCALAR_NAMES:
        return _SCALAR_NAMES[origin]
    return f"of the type {annotation if arguments else origin.__name__}"
