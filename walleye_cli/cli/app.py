"""The commands. Each imports what it needs when it runs, so that `--help` is quick."""

import errno
import gc
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from walleye_cli import __version__
from walleye_cli.cli import arguments, process, streams
from walleye_cli.errors import DataError, OutOfMemory, UsageError, WalleyeError
from walleye_cli.messages import for_json
from walleye_cli.shell import command_line
from walleye_cli.text import printable_lines

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

Data = Annotated[
    Path, typer.Option("--data", envvar="WALLEYE_DATA", parser=arguments.path, metavar="DIR", help="Folder of exports.")
]
DataNow = Annotated[
    Path | None,
    typer.Option(
        "--data",
        envvar="WALLEYE_DATA",
        parser=arguments.path,
        metavar="DIR",
        help="Folder of exports, to look for changes in; by default, the one that the run read.",
    ),
]
Out = Annotated[
    Path, typer.Option("--out", envvar="WALLEYE_OUT", parser=arguments.path, metavar="DIR", help="Folder for results.")
]
PipelineName = Annotated[
    str,
    typer.Option("--pipeline", parser=arguments.name_or_path, metavar="NAME_OR_FILE", help="See `walleye pipelines`."),
]
Assignments = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a setting; may be repeated.")
]
Strict = Annotated[
    bool, typer.Option("--strict", help="Fail if a bad row is set aside, or a table nearly matches a kind.")
]
Lakes = Annotated[
    list[str] | None, typer.Option("--lake", metavar="WBIC_OR_NAME", help="Select a lake; may be repeated.")
]
Counties = Annotated[list[str] | None, typer.Option("--county", metavar="NAME", help="Select a county's lakes.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
DATA, OUT = Path("data"), Path("results")


def _version(wanted: bool) -> None:
    if wanted:
        print(f"walleye {__version__}")
        raise typer.Exit


def _a_year(text: str) -> int:
    if not text.strip().isdecimal():
        raise typer.BadParameter("give a year, such as 2024. Only `walleye run` takes `latest`.")
    return int(text)


@app.callback()
def walleye(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Is this lake losing more walleye biomass to harvest than it grows?

    New here? Try `walleye demo`. Exit codes: 0 done; 1 a fault of ours; 2 bad usage, settings or
    output folder; 3 bad or missing data; 4 the output folder is held.
    """


@app.command()
def run(
    data: Data = DATA,
    out: Out = OUT,
    year: Annotated[str | None, typer.Option(metavar="Y", help="Select a year, or `latest`.")] = None,
    lake: Lakes = None,
    county: Counties = None,
    pipeline: PipelineName = "annual",
    until: Annotated[str | None, typer.Option(metavar="STAGE", help="Stop after this stage.")] = None,
    as_of: Annotated[int | None, typer.Option(metavar="YEAR", help="Ignore later years.")] = None,
    assignments: Assignments = None,
    force: Annotated[bool, typer.Option("--force", help="Run every stage, changed or not.")] = False,
    strict: Strict = False,
    quiet: Annotated[bool, typer.Option("--quiet", help="Print nothing on success.")] = False,
    as_json: Json = False,
    wait: Annotated[float, typer.Option(metavar="SECONDS", min=0, help="How long to wait for another run.")] = 300,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say which stages would run, and why.")] = False,
) -> None:
    """Assess the lakes in the data folder."""
    from walleye_cli.cli import summary, terminal
    from walleye_cli.settings.load import parse_assignments
    from walleye_cli.workflow.job.request import Request
    from walleye_cli.workflow.run import command as workflow

    try:
        request = Request(
            data=data,
            out=out,
            pipeline=pipeline,
            year=int(year) if year and year.isdecimal() else year,
            lake=lake,
            until=until,
            as_of=as_of,
            overrides=parse_assignments(assignments or []),
            force=force,
            strict=strict,
            wait=wait,
            command=["walleye", *sys.argv[1:]],
            counties=county or (),
        )
        if dry_run:
            from walleye_cli.cli.audit import show_dry_run
            from walleye_cli.workflow.run.dry_run import stages_to_run

            _present(stages_to_run(request), show_dry_run, as_json)
            return
        with terminal.progress(quiet or as_json) as progress:
            outcome = workflow.run(request, progress)
    except WalleyeError as error:
        if as_json:
            print(json.dumps({"exit_code": error.exit_code, "error": str(error)}))
        raise
    if as_json:
        print(json.dumps(summary.as_json(outcome)))
    elif not quiet:
        summary.show(outcome)


@app.command()
def check(
    data: Data = DATA,
    out: Annotated[
        Path,
        typer.Option("--out", envvar="WALLEYE_OUT", parser=arguments.path, metavar="DIR", help="Not read as data."),
    ] = OUT,
    year: Annotated[int | None, typer.Option(metavar="Y", parser=_a_year, help="Show one year.")] = None,
    lake: Lakes = None,
    county: Counties = None,
    assignments: Assignments = None,
    strict: Strict = False,
    as_json: Json = False,
    ask: Annotated[
        bool, typer.Option("--ask", help="Answer the questions about the files, and save that in walleye.toml.")
    ] = False,
) -> None:
    """Say how each file is read, and what each lake-year lacks."""
    from walleye_cli.cli.check import show
    from walleye_cli.settings.load import parse_assignments
    from walleye_cli.workflow.check import command as workflow
    from walleye_cli.workflow.job.request import Request

    overrides = parse_assignments(assignments or [])
    request = Request(data, out, year=year, lake=lake, overrides=overrides, strict=strict, counties=county or ())
    if ask:
        from walleye_cli.cli.ask import go_through

        if as_json:
            raise UsageError("--ask is for a person and --json for a program. Give one of them.")
        go_through(request)
    found = workflow.check(request)
    _present(found, show, as_json)
    for error in found["errors"]:
        _complain(error)
    if found["errors"]:
        raise typer.Exit(DataError.exit_code)


@app.command()
def explain(
    lake: Annotated[list[str], typer.Option(metavar="WBIC_OR_NAME", help="The lake; may be repeated.")],
    year: Annotated[int, typer.Option(metavar="Y", parser=_a_year, help="The year.")],
    out: Out = OUT,
    data: DataNow = None,
    pipeline: PipelineName = "annual",
) -> None:
    """Walk one lake-year from its source rows to its verdict and the recommended harvest."""
    from walleye_cli.cli.audit import show_blocks
    from walleye_cli.workflow.job.request import Request
    from walleye_cli.workflow.lake import explain as workflow

    for one in lake:
        show_blocks(workflow.explain(Request(data or DATA, out, pipeline, year, one, data_is_default=not data)))


@app.command()
def sheet(
    lake: Lakes = None,
    county: Counties = None,
    year: Annotated[
        int | None, typer.Option(metavar="Y", parser=_a_year, help="The run's year; by default, the newest run.")
    ] = None,
    to: Annotated[
        Path | None,
        typer.Option(parser=arguments.path, metavar="FILE", help="An .html file, or a folder for one file to a lake."),
    ] = None,
    details: Annotated[bool, typer.Option("--details", help="Add the survey summary as a second page.")] = False,
    data: DataNow = None,
    out: Out = OUT,
) -> None:
    """Write a page for each lake, to print and hand out."""
    from walleye_cli.cli.terminal import say
    from walleye_cli.workflow.job.request import Request
    from walleye_cli.workflow.lake import sheets

    request = Request(data or DATA, out, year=year, lake=lake, counties=county or (), data_is_default=not data)
    written = sheets.write(request, to, details)
    for notice in written.notices:
        say(notice, "yellow")
    for path in written.paths:
        say(f"Wrote {path}")


@app.command()
def adopt(
    year: Annotated[
        int, typer.Option(metavar="Y", parser=_a_year, help="The run's year. Its plan is for the season after.")
    ],
    to: Annotated[
        Path | None,
        typer.Option(parser=arguments.path, metavar="FILE", help="A new .csv file; by default, in the data folder."),
    ] = None,
    data: DataNow = None,
    out: Out = OUT,
) -> None:
    """Write a run's plan as a file in which to record the harvests that people adopt."""
    from walleye_cli.cli.adopt import show
    from walleye_cli.workflow.adopt import command as workflow
    from walleye_cli.workflow.job.request import Request

    show(workflow.write(Request(data or DATA, out, data_is_default=not data), year, to))


@app.command()
def whatif(
    lake: Annotated[list[str], typer.Option(metavar="WBIC_OR_NAME", help="The lake.")],
    harvest: Annotated[
        str | None, typer.Option(metavar="FISH", help="Adults taken each year, by both fisheries together.")
    ] = None,
    rate: Annotated[
        str | None, typer.Option(metavar="SHARE", help="The share of adults taken each year: 0.2 or 20%.")
    ] = None,
    minimum: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="A minimum length for anglers: 18in or 457mm.")
    ] = None,
    slot: Annotated[
        str | None, typer.Option(metavar="LENGTH-LENGTH", help="Lengths that anglers must release: 20-24in, or none.")
    ] = None,
    stock: Annotated[
        str | None, typer.Option(metavar="N", help="Large fingerlings in each stocking: 13000, 10/acre or 25/ha.")
    ] = None,
    every: Annotated[
        int | None, typer.Option(metavar="YEARS", help="The years between stockings; by default, 2.")
    ] = None,
    years: Annotated[int, typer.Option(metavar="N", help="How far to look ahead, from 1 to 30 years.")] = 10,
    to: Annotated[
        Path | None,
        typer.Option(parser=arguments.path, metavar="FILE", help="Write a page to print, as an .html file."),
    ] = None,
    as_json: Json = False,
    data: DataNow = None,
    out: Out = OUT,
    year: Annotated[
        int | None, typer.Option(metavar="Y", parser=_a_year, help="The run's year; by default, the newest run.")
    ] = None,
) -> None:
    """Project a lake under a quota, a rate, a size limit or a stocking.

    With none of them, compare the recommended rule, carrying on and no harvest. --stock goes with any of the
    others; alone, it stocks under the recommended rule.
    """
    from walleye_cli.cli.whatif import show
    from walleye_cli.report.whatif.data import as_data
    from walleye_cli.workflow.job.request import Request
    from walleye_cli.workflow.lake import whatif as workflow
    from walleye_cli.workflow.lake.whatif_options import read_question

    try:
        question = read_question(harvest, rate, minimum, slot, years, stock, every)
        answer = workflow.ask(Request(data or DATA, out, year=year, lake=lake, data_is_default=not data), question, to)
    except WalleyeError as error:
        if as_json:
            print(json.dumps({"exit_code": error.exit_code, "error": str(error)}))
        raise
    if as_json:
        print(json.dumps(as_data(answer)))
    else:
        show(answer, to)


@app.command()
def diff(
    runs: Annotated[
        list[int] | None,
        typer.Argument(metavar="[RUN RUN]", help="By default, the last run and the latest one like it."),
    ] = None,
    out: Out = OUT,
    as_json: Json = False,
) -> None:
    """Show what changed between two runs, and why."""
    from walleye_cli.cli.diff import show_diff
    from walleye_cli.workflow.history import diff as workflow
    from walleye_cli.workflow.history.runs import open_history

    _present(workflow.diff(open_history(out), runs or []), show_diff, as_json)


@app.command()
def history(
    out: Out = OUT,
    everything: Annotated[bool, typer.Option("--all", help="Every run, not only the last 30.")] = False,
    as_json: Json = False,
) -> None:
    """List past runs: when, who, and what changed."""
    from walleye_cli.cli.audit import show_history
    from walleye_cli.workflow.history.runs import list_runs, open_history

    runs = list_runs(open_history(out))
    shown = runs if everything else runs[-30:]
    _present(runs, lambda _: show_history(shown, len(runs) - len(shown)), as_json)


@app.command()
def pipelines() -> None:
    """List the pipelines, and the inputs that each needs."""
    from walleye_cli.cli.terminal import say
    from walleye_cli.workflow.job import pipelines as known

    for pipeline in map(known.load, known.names()):
        say(f"{pipeline.name}: {pipeline.description}", "bold")
        for need in pipeline.needs:
            say(f"  - {need}")
        say()


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(parser=arguments.path, metavar="[DIR]", help="The data folder.")] = DATA,
) -> None:
    """Write empty templates for the annual run, and a short walleye.toml."""
    from walleye_cli.cli.terminal import say
    from walleye_cli.settings.template import ALL_SETTINGS, SPARE, SPARE_RULE
    from walleye_cli.workflow.start.new_folders import FIRST_FILES, reads_spare_templates, write_templates

    written, existing = write_templates(folder)
    if first := [name for name in FIRST_FILES if name in written]:
        say(f"Wrote to {folder}:")
    for name in first:
        say(f"  {name:<26}{FIRST_FILES[name]}")
    if kept := [name for name in FIRST_FILES if name in existing]:
        say(f"Already there, and left as they are: {', '.join(kept)}.")
    say(f"{folder / SPARE} has the other templates (creel, age-0 and more) and {ALL_SETTINGS}.")
    if reads_spare_templates(folder):
        say("To keep that folder from being read as data, add to walleye.toml:")
        for line in SPARE_RULE.splitlines():
            say(f"  {line}")
    else:
        say("That folder is not read: to use a template, move it up beside the others.")
    say("Fill in the templates or add your own exports, then: " + command_line("walleye", "check", "--data", folder))


@app.command()
def simulate(
    folder: Annotated[Path, typer.Argument(parser=arguments.path, metavar="DIR", help="A new or empty folder.")],
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The same seed gives the same files.")] = 1,
    lakes: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=20_000, help="Lakes. By default, 27 and a chain of 3 more.")
    ] = None,
    years: Annotated[int, typer.Option(metavar="N", min=1, max=100, help="Years, ending in 2024.")] = 30,
) -> None:
    """Write the exports of a simulated region, with its truth in DIR/truth."""
    from walleye_cli.cli.terminal import say
    from walleye_cli.simulate.region import Plan
    from walleye_cli.workflow.start.new_folders import write_simulation

    write_simulation(folder, Plan(seed, lakes or Plan.lakes, years, chain=lakes is None))
    say(f"Wrote simulated exports to {folder}, and their truth to {folder / 'truth'}.")
    say("Next: " + command_line("walleye", "run", "--data", folder))


@app.command()
def demo(
    folder: Annotated[Path, typer.Argument(parser=arguments.path, metavar="[DIR]", help="Where to put it.")] = Path(
        "walleye-demo"
    ),
) -> None:
    """Simulate a small region and assess its latest year."""
    from walleye_cli.simulate.region import Plan
    from walleye_cli.workflow.start.new_folders import write_simulation

    write_simulation(folder / "data", Plan(chain=True))
    run(data=folder / "data", out=folder / "results", year="latest")


def _present(found: Any, show: Callable[[Any], None], as_json: bool) -> None:
    if as_json:
        print(json.dumps(for_json(found)))
    else:
        show(found)


def _complain(message: str) -> None:
    print(f"Error: {printable_lines(message)}", file=sys.stderr)


def main() -> None:
    process.prepare()
    streams.use_utf8()
    sys.argv[1:] = arguments.as_typed()
    try:
        app(prog_name="walleye", windows_expand_args=False)
    except WalleyeError as error:
        _complain(str(error))
        sys.exit(error.exit_code)
    except (MemoryError, OSError) as error:
        if isinstance(error, MemoryError) or error.errno == errno.ENOMEM:
            _complain(str(OutOfMemory()))
            sys.exit(OutOfMemory.exit_code)
        _complain(f"{error}. Check the path and its permissions.")
        sys.exit(2)
    finally:
        gc.freeze()  # Or leaving would first search all that was imported for garbage.
