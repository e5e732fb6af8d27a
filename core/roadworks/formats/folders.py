"""Where Roadworks keeps files of its own. `ROADWORKS_HOME` moves them all."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """For what can be fetched again, such as map downloads."""
    return _folder("cache", platformdirs.user_cache_path("Roadworks", appauthor=False))


def autosave_folder() -> Path:
    data = platformdirs.user_data_path("Roadworks", appauthor=False)
    return _folder("autosave", data / "autosave")


def _folder(name: str, default: Path) -> Path:
    home = os.environ.get("ROADWORKS_HOME")
    folder = Path(home) / name if home else default
    folder.mkdir(parents=True, exist_ok=True)
    return folder
