"""The `gishealth` command: its subcommands, and how it ends."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from gishealth import __version__
from gishealth.cli.adequacy import adequacy
from gishealth.cli.arresters import arresters
from gishealth.cli.assess import assess, demo, explain
from gishealth.cli.cut_sets import cut_sets
from gishealth.cli.diagnostics import diagnostics
from gishealth.cli.erosion import erosion
from gishealth.cli.examples import example
from gishealth.cli.fault_tree import fault_tree
from gishealth.cli.import_scl import import_scl
from gishealth.cli.init import init
from gishealth.cli.lines import lines
from gishealth.cli.monitoring import monitoring
from gishealth.cli.particle import particle
from gishealth.cli.risk import risk
from gishealth.cli.rules import rules
from gishealth.cli.substation import substation
from gishealth.knowledge_base.problems import InputError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
reliability = typer.Typer(no_args_is_help=True, help="Cut sets, outage rates and the companion studies.")

app.command()(demo)
app.command()(assess)
app.command()(explain)
app.command()(example)
app.command()(init)
app.command()(import_scl)
app.command()(risk)
app.command()(diagnostics)
app.command()(particle)
reliability.command()(cut_sets)
reliability.command()(substation)
reliability.command()(arresters)
reliability.command()(fault_tree)
reliability.command()(erosion)
reliability.command()(lines)
reliability.command()(monitoring)
reliability.command()(adequacy)
app.add_typer(rules, name="rules")
app.add_typer(reliability, name="reliability")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"gishealth {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Tell what condition gas-insulated switchgear is in, and why. Start with: gishealth demo"""


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Whatever goes wrong ends in a message and exit code 2, never in a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    # A command makes many lasting objects and little garbage, so looking for it often only costs time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        app(arguments, prog_name="gishealth")
    except Exception as error:
        from gishealth.report.terminal import warn

        if isinstance(error, InputError):
            warn(error.problems)
        elif os.environ.get("GISHEALTH_DEBUG"):
            raise
        else:
            warn([f"gishealth failed: {error!r}. Set GISHEALTH_DEBUG=1 to see where, and please report it."])
        sys.exit(2)
