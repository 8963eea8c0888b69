"""Lays the user's config files over the bundled ones.

Of two files with one name, Hydra itself would take the bundled one.
"""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import yaml

from pipeline.errors import UserError

from .catalog import CONF, GROUPS, own_settings
from .dumper import ConfigDumper
from .text import yaml_with_text_quoted

_PATTERNS = ("config.yaml", *(f"{group}/**/*.yaml" for group in GROUPS))
_GLOBAL_PACKAGE = re.compile(r"(?m)^#\s*@package\s+_global_\s*$")


@contextmanager
def merged_configs(config_dir: Path | None) -> Iterator[Path]:
    """Give a temporary folder with the bundled config files and the user's."""
    if config_dir is not None and not config_dir.is_dir():
        raise UserError(f"--config-dir: {config_dir} is not a folder")
    files = _config_files(CONF)
    if config_dir:
        files |= _config_files(config_dir)
    with tempfile.TemporaryDirectory(prefix="dipso-conf-") as merged:
        for name, file in files.items():
            copy = merged / name
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(_contents(file, group=name.parts[0]))
        try:
            yield Path(merged)
        except UserError as error:
            # The user knows the files by their own folder.
            raise UserError(str(error).replace(merged, str(config_dir or CONF))) from None


def add_own_algorithm(merged: Path, name: str) -> bool:
    """Write a config file for a user's algorithm that lacks one, and return whether it did."""
    file = merged / "algorithm" / f"{name}.yaml"
    if file.exists():
        return False
    settings = own_settings(name)
    if settings is None:
        return False
    try:
        text = yaml.dump(settings, Dumper=ConfigDumper)
    except yaml.YAMLError:
        raise UserError(
            f"the parameters of {settings['_target_']} must be numbers, text or lists of those"
        ) from None
    file.write_text(text, "utf-8")
    return True


def _config_files(root: Path) -> dict[Path, Path]:
    """Return the config files in a folder, by their paths under it."""
    return {file.relative_to(root): file for pattern in _PATTERNS for file in root.glob(pattern)}


def _contents(file: Path, group: str) -> bytes:
    try:
        text = file.read_text("utf-8-sig")
        is_global = group == "config.yaml" or _GLOBAL_PACKAGE.search(text)
        return yaml_with_text_quoted(text, "" if is_global else group).encode()
    except (UnicodeError, yaml.YAMLError):
        # A broken file is an error only if the sweep uses it.
        return file.read_bytes()
