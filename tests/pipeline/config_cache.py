"""Has Hydra compose each distinct config once, as the tests ask for the same ones again and again.

Commands in processes of their own go without it.
"""

import pickle
import re
from pathlib import Path

import hydra
from hydra.core.global_hydra import GlobalHydra

_SEARCH_PATH = re.compile(r"hydra\.searchpath=\['file://(.*)'\]")
_pickled_configs = {}


def compose(name, overrides, **options):
    """Return a fresh copy of what `hydra.compose` gives for these overrides and files."""
    key = repr([name, options, *_inputs(overrides)])
    if key not in _pickled_configs:
        _pickled_configs[key] = pickle.dumps(hydra.compose(name, overrides, **options))
    return pickle.loads(_pickled_configs[key])


def _inputs(overrides):
    """Yield all that decides a config. Folders are temporary, so their files stand for them."""
    sources = GlobalHydra.instance().config_loader().get_sources()
    (main_folder,) = (Path(source.path) for source in sources if source.provider == "main")
    reads_presets = "experiment" in repr([overrides, (main_folder / "config.yaml").read_bytes()])
    yield _files(main_folder, reads_presets)
    for override in overrides:
        search_path = _SEARCH_PATH.fullmatch(override)
        yield _files(Path(search_path[1]), reads_presets) if search_path else override


def _files(folder, with_presets):
    return [
        (file.relative_to(folder), file.read_bytes())
        for file in sorted(folder.rglob("*.yaml"))
        if with_presets or file.parent.name != "experiment"
    ]
