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
GROUPS = ("experiment", "instance", "algorithm")


def choices(group: str, folder: Path = CONF) -> list[str]:
    return sorted(path.stem for path in (folder / group).glob("*.yaml"))


def algorithm_class(settings: Mapping[str, Any]) -> Any:
    """The dataclass that `_target_` names."""
    target = str(settings.get("_target_", ""))
    module, _, name = target.rpartition(".")
    try:
        fields(kind := getattr(import_module(module), name))
    except (ImportError, AttributeError, TypeError, ValueError) as error:
        raise UserError(f"algorithm._target_ must name an algorithm's dataclass, not {target!r}: {error}") from None
    return kind


def build_algorithm(settings: Mapping[str, Any]) -> "Algorithm":
    """With the other settings as its parameters."""
    kind, parameters = algorithm_class(settings), {key: value for key, value in settings.items() if key != "_target_"}
    name, types = kind.__name__, {field.name: field.type for field in fields(kind)}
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
