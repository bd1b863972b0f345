"""Which paper a script belongs to."""

from pathlib import Path

MANIFEST = "paper.toml"


def paper_folder(path: Path) -> Path | None:
    """The folder with a manifest that holds the script or folder `path`, directly or one level down."""
    folder = path.resolve() if path.is_dir() else path.resolve().parent
    return next((each for each in (folder, folder.parent) if (each / MANIFEST).is_file()), None)
