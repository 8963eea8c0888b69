"""Turns the errors of Hydra, OmegaConf and YAML into one line with the key and the remedy."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import Any, cast

import yaml
from hydra import compose
from hydra.errors import HydraException, MissingConfigException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from pipeline.errors import UserError

from .catalog import choices


@contextmanager
def as_user_errors(config_dir: Path) -> Iterator[None]:
    """Raise a `UserError` for a fault in a config. Hydra must be initialised on that folder."""
    try:
        yield
    except MissingConfigException as error:
        raise UserError(_missing_file_message(error, config_dir)) from None
    except yaml.YAMLError as error:
        raise UserError(" ".join(str(error).split())) from None
    except (HydraException, OmegaConfBaseException, ValueError) as error:
        raise UserError(_message(error)) from None


def missing_group_and_name(error: MissingConfigException) -> tuple[str, str]:
    group, _, name = str(error.missing_cfg_file).rpartition("/")
    return group, name


def _missing_file_message(error: MissingConfigException, config_dir: Path) -> str:
    group, name = missing_group_and_name(error)
    fault = f"there is no {group} named {name!r}"
    unread = Path("conf", group, f"{name}.yaml")
    if unread.is_file():
        return f"{fault}; to read {unread}, add --config-dir conf"
    message = f"{fault}; choose from {', '.join(choices(group, config_dir))}"
    if group == "algorithm":
        message += ", or name your own as MODULE.CLASS"
    return message


def _message(error: BaseException) -> str:
    if in_file := re.match(r"In '(.*)': \w+ raised while composing", str(error)):
        return f"{in_file[1]}.yaml: {_message(cast(BaseException, error.__context__))}"
    cause = error.__cause__ or error
    key = getattr(cause, "full_key", None)
    if unknown := re.match(r"Key '.*' (is )?not in", str(cause)):
        key = str(key or unknown[0])
        return f"{key} is not a config key here; {_advice_on_unknown(key)}"
    if key:
        return f"{key}: {_first_line(cause)}"
    if cause is not error:
        return f"{_first_line(error)}: {_first_line(cause)}"
    return _first_line(error)


def _first_line(error: BaseException) -> str:
    return str(error).splitlines()[0]


def _advice_on_unknown(key: str) -> str:
    if key == "experiment":
        return "a preset's file must begin with the line: # @package _global_"
    if key.startswith(("methods.", "baseline_settings.")):
        return f"to add it, write ++{key}…"
    known = _default_keys()
    close = get_close_matches(key, known, n=1)
    if close and key not in known:
        return f"did you mean {close[0]}?"
    return "--cfg shows the keys"


def _default_keys() -> list[str]:
    """Return the dotted keys of the default config, two levels deep."""
    config = cast(dict[str, Any], OmegaConf.to_container(compose("config")))
    keys = list(config)
    for key, value in config.items():
        if isinstance(value, dict):
            keys += [f"{key}.{inner}" for inner in value]
    return keys
