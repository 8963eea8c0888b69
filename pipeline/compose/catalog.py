"""The algorithms that conf/algorithm names, and those in the user's own modules."""

import os
import sys
import traceback
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from pipeline.errors import UserError

from .parameters import check_type

if TYPE_CHECKING:
    from dipso_core.support import Algorithm

_PACKAGE = Path(__file__).resolve().parents[1]
CONF = (
    _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"
)  # a wheel, or a checkout
GROUPS = ("experiment", "instance", "algorithm")
DECODED = "a decoded schedule"


class Implementation(NamedTuple):
    """What a report and an archive need to know of an algorithm's class, which they do not import."""

    target: str  # as MODULE.CLASS; empty if a record is too old to tell
    evaluation: str = DECODED  # what it counts as one

    @classmethod
    def of(cls, kind: type) -> "Implementation":
        import dipso_core

        module = (
            "dipso_core" if getattr(dipso_core, kind.__name__, None) is kind else kind.__module__
        )
        return cls(f"{module}.{kind.__name__}", str(getattr(kind, "evaluation", DECODED)))

    @classmethod
    def named(cls, name: str) -> "Implementation":
        """Of a bundled algorithm."""
        target = bundled_settings(name)["_target_"] if name in choices("algorithm") else ""
        is_importable = target.count(".") == 1  # pymoo's may not be installed
        return cls.of(algorithm_class({"_target_": target})) if is_importable else cls(target)


def choices(group: str, folder: Path = CONF) -> list[str]:
    return sorted(path.stem for path in (folder / group).glob("*.yaml"))


def bundled_settings(name: str) -> dict[str, Any]:
    import yaml

    return yaml.safe_load((CONF / "algorithm" / f"{name}.yaml").read_text())


def own_settings(name: str) -> dict[str, Any] | None:
    """What conf/algorithm would hold for MODULE.CLASS, or for a module of one algorithm. None if it is neither."""
    module, _, kind = name.removesuffix(".py").rpartition(".")
    if not all(part.isidentifier() for part in name.split(".")):
        return None
    if Path(*name.removesuffix(".py").split(".")).with_suffix(".py").is_file():
        module, kind = name.removesuffix(".py"), ""
    if not module:
        return None
    if not kind:
        kinds = [
            key
            for key, value in vars(_imported(module)).items()
            if hasattr(value, "run") and getattr(value, "__module__", "") == module
        ]
        if len(kinds) != 1:
            hint = (
                f"name one, as in {module}.{kinds[0]}"
                if kinds
                else "that is a dataclass with a method run"
            )
            raise UserError(
                f"{module} has {'several algorithms' if kinds else 'no algorithm'}; {hint}"
            )
        (kind,) = kinds
    settings: dict[str, Any] = {"_target_": f"{module}.{kind}"}
    for field in fields(algorithm_class(settings)):
        default = field.default if field.default_factory is MISSING else field.default_factory()
        if field.init:
            settings[field.name] = (
                "???" if default is MISSING else default
            )  # Hydra's mark for a value that must be given
    return settings


def algorithm_class(settings: Mapping[str, Any]) -> Any:
    """The dataclass that `_target_` names."""
    target = str(settings.get("_target_", ""))
    module, _, name = target.rpartition(".")
    kind = getattr(_imported(module), name, None) if module and not module.startswith(".") else None
    if not (isinstance(kind, type) and is_dataclass(kind) and hasattr(kind, "run")):
        cause = (
            "there is no such class"
            if kind is None
            else "it needs @dataclass(frozen=True) and a method run"
        )
        raise UserError(
            f"algorithm._target_ must name an algorithm's dataclass, not {target!r}: {cause}"
        )
    return kind


def _imported(module: str) -> ModuleType:
    if (here := os.getcwd()) not in sys.path:  # noqa: PTH109
        sys.path.append(here)
    try:
        return import_module(module)
    except Exception as error:
        if isinstance(error, ImportError) and module.startswith("dipso_core."):
            raise UserError(f"{module}: {error}") from None
        frames = [
            frame for frame in traceback.extract_tb(error.__traceback__) if frame.name == "<module>"
        ]
        file, line = (
            (error.filename, error.lineno)
            if isinstance(error, SyntaxError)
            else frames[-1][:2]
            if frames
            else ("", 0)
        )
        place = f"{Path(file or '').name}, line {line}: " if line else ""
        raise UserError(
            f"algorithm: cannot import {module}: {place}{type(error).__name__}: {getattr(error, 'msg', error)}"
        ) from None


def build_algorithm(settings: Mapping[str, Any], key: str = "algorithm") -> "Algorithm":
    """With the other settings as its parameters. Errors name them as the config's KEY.NAME."""
    kind = algorithm_class(settings)
    known = {field.name: field for field in fields(kind)}
    parameters = {name: value for name, value in settings.items() if name != "_target_"}
    try:
        for name, value in parameters.items():
            if name not in known:
                raise ValueError(
                    f"{name} is not a parameter of {kind.__name__}, which has {', '.join(known) or 'none'}"
                )
            if value == "???":
                raise ValueError(f"{name} has no default, so it must be given")
            check_type(kind, known[name], value)
            if known[name].type is float and type(value) is int:
                parameters[name] = float(value)  # so that 0 and 0.0 are the same run
        return kind(**parameters)
    except ValueError as error:
        raise UserError(f"{key}.{error}") from None
    except ImportError as error:
        raise UserError(str(error)) from None
    except Exception as error:
        raise UserError(
            f"{key}: {kind.__name__} cannot be built: {type(error).__name__}: {error}"
        ) from None
