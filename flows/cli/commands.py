"""The commands. Each imports what it needs when it runs, so that `--help` and `sql` start quickly."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import App, CycloptsError, Parameter

from .. import memory, saved_queries
from ..errors import BlockedError, InputError
from . import terminal

_OBJECTS_BETWEEN_SWEEPS = 1_000_000


def _version() -> str:
    from importlib.metadata import version

    return version("wearout")


app = App(
    name="wearout",
    help="From a plant's work-order log to a monthly PDF of maintenance recommendations.",
    help_format="plaintext",
    version=_version,
    default_parameter=Parameter(negative=()),
    result_action="return_none",
)

PlantFolder = Annotated[Path, Parameter(help="The plant's folder.")]
PlantFolders = Annotated[
    tuple[Path, ...], Parameter(help="The plant's folder. Repeat it for several plants.", show_default=False)
]
Direct = Annotated[
    bool, Parameter(help="Run the same steps without Prefect, which takes several seconds to start.")
]


@app.command(sort_key=1)
def run(
    *files: Annotated[
        Path, Parameter(help="Logs to load, besides whatever is new in the plant's inbox folder.")
    ],
    plant: PlantFolders = (Path(),),
    period: Annotated[
        str | None,
        Parameter(
            help="The month to report, as YYYY-MM, or a range, as YYYY-MM..YYYY-MM. "
            "Default: the last that the log covers, at most last month."
        ),
    ] = None,
    direct: Direct = False,
    send: Annotated[bool, Parameter(help="E-mail the report to those who have not had it.")] = False,
    resend: Annotated[bool, Parameter(help="E-mail it to all the recipients, even a second time.")] = False,
    scheduled: Annotated[
        bool,
        Parameter(help="Do what a scheduled run does: report and send last month, and any that were missed."),
    ] = False,
    dask: Annotated[
        str | None, Parameter(help="The address of a Dask scheduler to run the plants on.")
    ] = None,
) -> None:
    """Load logs, analyse every item and write the month's PDF and workbook."""
    if scheduled and (files or period or resend):
        raise InputError(
            "--scheduled loads the inbox and chooses the periods. Leave out files, --period and --resend."
        )
    if dask and direct:
        raise InputError("--dask runs through Prefect. Leave out --direct.")
    if files and (len(plant) > 1 or dask):
        raise InputError("With several plants or --dask, each loads its own inbox. Put the files there.")
    from . import running

    if len(plant) > 1 or dask:
        chosen = {f"--period={period}": period, "--send": send, "--resend": resend, "--scheduled": scheduled}
        running.run_many(plant, [option for option, is_set in chosen.items() if is_set], direct, dask)
    elif scheduled:
        running.run_scheduled(plant[0], direct)
    else:
        running.run_one(plant[0], files, period, direct, "again" if resend else "once" if send else "no")


@app.command(sort_key=2)
def demo(
    name: Annotated[
        str,
        Parameter(help="substation, simulated-mill, water-plant, fuel-depot, palm-oil-mill or power-plant."),
    ] = "substation",
    /,
    *,
    plant: Annotated[Path | None, Parameter(help="Where to copy it. Default: a folder of its name.")] = None,
    direct: Direct = False,
) -> None:
    """Copy an example plant and run it."""
    from ..examples import copy_example
    from .running import run_one

    folder = Path(name) if plant is None else plant
    copy_example(name, folder)
    run_one(folder, (), None, direct)


@app.command(sort_key=3)
def init(
    *files: Annotated[Path, Parameter(help="Logs, to work out how to read them. They are not loaded.")],
    plant: PlantFolder = Path(),
) -> None:
    """Work out how to read your logs, and write it to plant.toml."""
    from .initialising import init_plant

    init_plant(plant, files)


@app.command(sort_key=4)
def ingest(
    *files: Annotated[Path, Parameter(help="Logs to load: CSV or other text, xlsx, xls, ods or Parquet.")],
    plant: PlantFolder = Path(),
) -> None:
    """Load logs and bring the history tables up to date, without a report."""
    from ..ingest import step

    with terminal.progress():
        lines = step.ingest(plant, files)
    terminal.say("\n".join(lines) or "The history tables are up to date.")


@app.command(sort_key=5)
def unload(
    file: Annotated[Path, Parameter(help="The name of a loaded file; `wearout sql loads` lists them.")],
    /,
    *,
    plant: PlantFolder = Path(),
) -> None:
    """Take a file's rows back out. The file stays where it is, and the inbox will not load it again."""
    from ..ingest import step

    with terminal.progress():
        rows = step.unload(plant, file.name)
    versions = f" from the {len(rows)} files loaded under that name" if len(rows) > 1 else ""
    terminal.say(f"{file.name}: {sum(rows):,} rows taken out{versions}.")
    terminal.say("Reports stay as they are until their period is run again.")


@app.command(
    sort_key=6, help=f"Query the warehouse, read-only.\n\nSaved queries:\n\n{saved_queries.listing()}"
)
def sql(
    query: Annotated[str, Parameter(help="SQL, or the name of a saved query.", allow_leading_hyphen=True)],
    /,
    *arguments: Annotated[str, Parameter(help="Values for $1, $2 and so on in the query.")],
    plant: PlantFolder = Path(),
    format: Annotated[
        Literal["table", "csv", "excel", "json"],
        Parameter(help="json is one array of objects; excel is csv that keeps its accents in Excel."),
    ] = "table",
) -> None:
    from .. import warehouse
    from . import tables

    with warehouse.reading(plant) as opened:
        columns, rows = opened.ask(saved_queries.resolve(query, arguments), arguments)
    tables.write(columns, rows, format)


@app.command(sort_key=7)
def explain(
    asset: Annotated[str, Parameter(help="The asset.")],
    component: Annotated[str | None, Parameter(help="One of its components. Default: each of them.")] = None,
    /,
    *,
    plant: PlantFolder = Path(),
    period: Annotated[str | None, Parameter(help="A period that has been run. Default: the latest.")] = None,
    pdf: Annotated[bool, Parameter(help="Write its evidence page, with charts, beside the report.")] = False,
) -> None:
    """Show how an item's advice follows from the rows of its log."""
    from .explaining import explain_items

    explain_items(plant, asset, component, period, pdf)


@app.command(sort_key=8)
def export(
    *tables: Annotated[str, Parameter(help="The tables to write. Default: all but raw_rows.")],
    plant: PlantFolder = Path(),
    format: Annotated[
        Literal["parquet", "csv"], Parameter(help="parquet suits Power BI; csv opens in Excel.")
    ] = "parquet",
    to: Annotated[
        Path | None, Parameter(help="The folder to write to. Default: the plant's folder export.")
    ] = None,
    period: Annotated[
        str | None, Parameter(help="Of the results, write only this month's. Default: every period.")
    ] = None,
    decimal_comma: Annotated[
        bool,
        Parameter(help="Write csv with decimal commas and semicolons, as Excel expects in many countries."),
    ] = False,
) -> None:
    """Write the tables as files, for Power BI or Excel."""
    from ..warehouse.exporting import export_tables

    if decimal_comma and format != "csv":
        raise InputError("--decimal-comma is for CSV. Add --format csv.")
    for path, rows in export_tables(plant, tables, to, format, period, decimal_comma):
        terminal.say(f"{path}: {rows:,} {'row' if rows == 1 else 'rows'}")


@app.command(sort_key=9)
def schedule(*, plant: PlantFolders = (Path(),)) -> None:
    """Serve the monthly run as a Prefect deployment, until interrupted."""
    from .. import serving
    from ..operate import group

    group.check_plants(plant)
    with terminal.progress():
        serving.serve_plants(plant, terminal.say)


def _tune_process() -> None:
    # A command's many small objects live until it ends. Sweeping them would take a tenth of a small run.
    gc.set_threshold(_OBJECTS_BETWEEN_SWEEPS)
    atexit.register(gc.freeze)  # which spares the last sweep
    # The analysis has threads of its own. Those of numpy's BLAS would spin on the same cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    memory.share_one_heap()


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit 0 on success, 2 for what the user must fix, 1 for anything else."""
    if arguments is None:  # this process is the command, and no other program's
        _tune_process()
    terminal.tolerate_any_text()
    try:
        app(arguments, exit_on_error=False)
        sys.stdout.flush()
    except CycloptsError:  # already shown
        return 2
    except InputError as error:
        terminal.complain(str(error))
        return 2
    except BrokenPipeError:  # as after `| head`; the last flush must not fail again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (BlockedError, OSError) as error:
        terminal.complain(str(error))
        return 1
    return 0
