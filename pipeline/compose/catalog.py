"""Finds and builds the algorithms of conf/algorithm, and those in the user's own modules.

`--help` imports this module, so it imports the library and YAML only when they are needed.
"""

import sys
import traceback
from collections.abc import Mapping
from dataclasses import MISSING, Field, fields, is_dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from pipeline.errors import UserError

from .parameters import check_type

if TYPE_CHECKING:
    from dipso_core.internal import Algorithm

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel has conf/ inside the package, and a checkout has it beside the package.
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"
GROUPS = ("experiment", "instance", "algorithm")
_USUAL_EVALUATION = "a decoded schedule"
_REQUIRED = "???"  # Hydra's mark for a value that must be given


class Implementation(NamedTuple):
    """What a report and an archive know of an algorithm's class without importing it.

    Attributes:
        target: The class, as MODULE.CLASS. It is empty if a sweep's record is too old to tell.
        evaluation: What the algorithm counts as one evaluation.
    """

    target: str
    evaluation: str = _USUAL_EVALUATION

    @classmethod
    def of(cls, algorithm_type: type) -> "Implementation":
        import dipso_core

        name = algorithm_type.__name__
        is_exported = getattr(dipso_core, name, None) is algorithm_type
        module = "dipso_core" if is_exported else algorithm_type.__module__
        evaluation = getattr(algorithm_type, "evaluation", _USUAL_EVALUATION)
        return cls(f"{module}.{name}", str(evaluation))

    @classmethod
    def named(cls, name: str) -> "Implementation":
        """Describe the bundled algorithm of that name. The target is empty if there is none."""
        if name not in choices("algorithm"):
            return cls("")
        target = bundled_settings(name)["_target_"]
        # The classes in dipso_core.pymoo cannot be imported unless pymoo is installed.
        is_importable = target.count(".") == 1
        return cls.of(algorithm_class(target)) if is_importable else cls(target)


def choices(group: str, folder: Path = CONF) -> list[str]:
    """Return the names of the files in a config group."""
    return sorted(path.stem for path in (folder / group).glob("*.yaml"))


def bundled_settings(name: str) -> dict[str, Any]:
    import yaml

    return yaml.safe_load((CONF / "algorithm" / f"{name}.yaml").read_text())


def bundled_instances(name: str) -> list[str]:
    """Return the instances that `instance=NAME` stands for, or none if it is not bundled."""
    import yaml

    if name not in choices("instance"):
        return []
    return yaml.safe_load((CONF / "instance" / f"{name}.yaml").read_text())["names"]


def own_settings(name: str) -> dict[str, Any] | None:
    """Return what a file in conf/algorithm would hold for a user's algorithm.

    The name is MODULE.CLASS, or that of a module with one algorithm. Any other gives None.
    """
    target = _own_target(name)
    if target is None:
        return None
    parameters = [field for field in fields(algorithm_class(target)) if field.init]
    defaults = {field.name: _default_of(field) for field in parameters}
    return {"_target_": target} | without_support(defaults)


def without_support(values: Mapping[str, Any]) -> dict[str, Any]:
    """Leave out `supports`, which an annotation makes a field, although it is no parameter."""
    from dipso_core import Support

    return {name: value for name, value in values.items() if not isinstance(value, Support)}


def _own_target(name: str) -> str | None:
    if not all(part.isidentifier() for part in name.split(".")):
        return None
    name = name.removesuffix(".py")
    is_module = Path(*name.split(".")).with_suffix(".py").is_file()
    if is_module:
        return f"{name}.{_only_algorithm_in(name)}"
    return name if "." in name else None


def _only_algorithm_in(module: str) -> str:
    names = [
        name
        for name, value in vars(_import_module(module)).items()
        if hasattr(value, "run") and getattr(value, "__module__", "") == module
    ]
    if not names:
        raise UserError(f"{module} has no algorithm; that is a dataclass with a method run")
    if len(names) > 1:
        raise UserError(f"{module} has several algorithms; name one, as in {module}.{names[0]}")
    return names[0]


def _default_of(field: Field[Any]) -> Any:
    if field.default_factory is not MISSING:
        return field.default_factory()
    return _REQUIRED if field.default is MISSING else field.default


def target_of(settings: Mapping[str, Any]) -> str:
    """Return the MODULE.CLASS that an algorithm's settings name."""
    return str(settings.get("_target_", ""))


def algorithm_class(target: str) -> Any:
    """Import the dataclass that MODULE.CLASS names."""
    module, _, name = target.rpartition(".")
    found = None
    if module and not module.startswith("."):
        found = getattr(_import_module(module), name, None)
    if isinstance(found, type) and is_dataclass(found) and hasattr(found, "run"):
        return found
    if found is None:
        cause = "there is no such class"
    else:
        cause = "it needs @dataclass(frozen=True) and a method run"
    raise UserError(
        f"algorithm._target_ must name an algorithm's dataclass, not {target!r}: {cause}"
    )


def _import_module(module: str) -> ModuleType:
    """Import a module, which may lie in the working directory."""
    working_directory = str(Path.cwd())
    if working_directory not in sys.path:
        sys.path.append(working_directory)
    try:
        return import_module(module)
    except Exception as error:
        if isinstance(error, ImportError) and module.startswith("dipso_core."):
            raise UserError(f"{module}: {error}") from None
        cause = f"{type(error).__name__}: {getattr(error, 'msg', error)}"
        raise UserError(f"algorithm: cannot import {module}: {_place_of(error)}{cause}") from None


def _place_of(error: Exception) -> str:
    """Say where an import failed, as in "mine.py, line 3: ", or nothing if that is unknown."""
    frames = traceback.extract_tb(error.__traceback__)
    module_frames = [frame for frame in frames if frame.name == "<module>"]
    if isinstance(error, SyntaxError):
        file = error.filename or ""
        line = error.lineno
    elif module_frames:
        file = module_frames[-1].filename
        line = module_frames[-1].lineno
    else:
        return ""
    return f"{Path(file).name}, line {line}: " if line else ""


def build_algorithm(settings: Mapping[str, Any], key: str = "algorithm") -> "Algorithm":
    """Build the class that `_target_` names, with the other settings as its parameters.

    An error names a parameter as it is typed in the config, that is as KEY.NAME.
    """
    algorithm_type = algorithm_class(target_of(settings))
    try:
        parameters = {
            name: _checked_parameter(algorithm_type, name, value)
            for name, value in settings.items()
            if name != "_target_"
        }
        return algorithm_type(**parameters)
    except ValueError as error:
        raise UserError(f"{key}.{error}") from None
    except ImportError as error:
        raise UserError(str(error)) from None
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise UserError(f"{key}: {algorithm_type.__name__} cannot be built: {cause}") from None


def _checked_parameter(algorithm_type: Any, name: str, value: Any) -> Any:
    known = {field.name: field for field in fields(algorithm_type)}
    if name not in known:
        names = ", ".join(known) or "none"
        raise ValueError(
            f"{name} is not a parameter of {algorithm_type.__name__}, which has {names}"
        )
    if value == _REQUIRED:
        raise ValueError(f"{name} has no default, so it must be given")
    check_type(algorithm_type, known[name], value)
    if known[name].type is float and type(value) is int:
        return float(value)  # so that 0 and 0.0 are the same run
    return value
