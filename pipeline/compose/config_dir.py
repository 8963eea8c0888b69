"""The user's config files over the built-in ones. Hydra itself would take the built-in file of two with one name."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml

from pipeline.errors import UserError

from .catalog import CONF, GROUPS, own_settings
from .text import yaml_with_text_quoted

_FILES = ("config.yaml", *(f"{group}/**/*.yaml" for group in GROUPS))


@contextmanager
def merged_configs(config_dir: Path | None) -> Iterator[Path]:
    """A temporary folder with both."""
    if config_dir is not None and not config_dir.is_dir():
        raise UserError(f"--config-dir: {config_dir} is not a folder")
    roots = [CONF, config_dir] if config_dir else [CONF]
    files = {
        f.relative_to(root): f for root in roots for pattern in _FILES for f in root.glob(pattern)
    }
    with tempfile.TemporaryDirectory(prefix="dipso-conf-") as merged:
        for name, file in files.items():
            (merged / name).parent.mkdir(parents=True, exist_ok=True)
            (merged / name).write_bytes(_contents(file, name.parts[0]))
        try:
            yield Path(merged)
        except UserError as error:
            raise UserError(str(error).replace(merged, str(config_dir or CONF))) from None


def add_own_algorithm(merged: Path, name: str) -> bool:
    """Write the file that MODULE.CLASS lacks. False if that is no algorithm of the user's, or has its file."""
    file = merged / "algorithm" / f"{name}.yaml"
    if file.exists() or not (settings := own_settings(name)):
        return False
    file.write_text(_as_yaml(settings), "utf-8")
    return True


def _as_yaml(settings: dict[str, Any]) -> str:
    try:
        return yaml.safe_dump(settings)
    except yaml.YAMLError:
        raise UserError(
            f"the parameters of {settings['_target_']} must be numbers, text or lists of those"
        ) from None


def _contents(file: Path, group: str) -> bytes:
    try:
        text = file.read_text("utf-8-sig")
        is_global = group == "config.yaml" or re.search(r"(?m)^#\s*@package\s+_global_\s*$", text)
        return yaml_with_text_quoted(text, "" if is_global else group).encode()
    except (UnicodeError, yaml.YAMLError):  # an error only if the file is used
        return file.read_bytes()
