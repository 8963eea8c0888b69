"""The algorithms that conf/algorithm names."""

from collections.abc import Mapping
from dataclasses import fields
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.errors import UserError

if TYPE_CHECKING:
    from dipso_core.support import Algorithm

_PACKAGE = Path(__file__).resolve().parents[1]
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"  # a wheel, or a checkout


def choices(group: str) -> list[str]:
    return sorted(path.stem for path in (CONF / group).glob("*.yaml"))


def build_algorithm(settings: Mapping[str, Any]) -> "Algorithm":
    """The dataclass that `_target_` names, with the other settings as its parameters."""
    parameters = dict(settings)
    target = str(parameters.pop("_target_", ""))
    module, _, name = target.rpartition(".")
    try:
        kind = getattr(import_module(module), name)
        types = {field.name: field.type for field in fields(kind)}
    except (ImportError, AttributeError, TypeError, ValueError) as error:
        raise UserError(f"algorithm._target_ must name an algorithm's dataclass, not {target!r}: {error}") from None
    for key, value in parameters.items():
        if key not in types:
            raise UserError(f"algorithm.{key} is not a parameter of {name}, which has {', '.join(types) or 'none'}")
        if types[key] is float and type(value) is int:
            parameters[key] = float(value)  # so that 0 and 0.0 are the same run
    try:
        return kind(**parameters)
    except ValueError as error:
        raise UserError(f"algorithm.{error}") from None
    except ImportError as error:
        raise UserError(str(error)) from None
