"""`run` and `demo`: the monthly job, and its closing summary."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from importlib import import_module
from pathlib import Path

from .. import scheduled, steps
from ..errors import BlockedError, InputError
from ..operate import group, mail, prefect_server
from ..period import Period
from ..plant.folder import Plant
from ..plant.settings_file import read_settings
from ..report import printer, summary
from ..report.contents import read_summary
from ..wording import Wording
from . import tables, terminal


def run_one(
    plant: Path, files: Sequence[Path], period: str | None, direct: bool, send: steps.Sending = "no"
) -> None:
    if not direct:  # a mistake must not wait for the server
        steps.check_run(Plant.open(plant), files, period, send)
    # The printer can start while Prefect does. A direct run starts it only once there is work to do.
    early_printer = nullcontext() if direct else printer.standing_by()
    with terminal.progress(), early_printer, _prefect(direct) as has_prefect:
        if has_prefect:
            from ..monthly import monthly_flow

            last = monthly_flow(plant, list(files), period, send)
        else:
            last = steps.run_months(plant, files, period, send)[-1]
    months = Period.parse_range(period or last.parent.name)
    _summarise(plant, [last.parent.with_name(str(month)) / last.name for month in months])


def run_scheduled(plant: Path, direct: bool) -> None:
    with terminal.progress(), mail.operator_hears_of_failure(plant), _prefect(direct) as has_prefect:
        if has_prefect:
            from ..monthly import scheduled_flow

            pdfs = scheduled_flow(plant)
        else:
            pdfs = scheduled.run_scheduled(plant)
    _summarise(plant, pdfs)


def run_many(plants: Sequence[Path], options: Sequence[str], direct: bool, dask_address: str | None) -> None:
    with terminal.progress(), ExitStack() as stack:
        if group.SCHEDULED in options:  # for what stops them all; each plant's own process tells of the rest
            for plant in plants:
                stack.enter_context(mail.operator_hears_of_failure(plant))
        group.check_plants(plants)
        if stack.enter_context(_prefect(direct)):
            from ..monthly import run_plants

            outcomes = run_plants(plants, options, dask_address)
        else:
            outcomes = group.run_plants(plants, options)
    tables.aligned(group.COLUMNS, group.compare(outcomes))
    if failed := [each for each in outcomes if each.exit_code]:
        error = InputError if all(each.exit_code == 2 for each in failed) else BlockedError
        reasons = [f"{each.plant}: {each.error}" for each in failed]
        raise error("\n".join([f"{len(failed)} of {len(plants)} plants failed.", *reasons]))


def _summarise(plant: Path, pdfs: Sequence[Path]) -> None:
    period = pdfs[-1].parent.name
    words = Wording("en", read_settings(plant).currency)
    for line in summary.for_terminal(read_summary(plant, period), words):
        terminal.say(line)
    for pdf in pdfs:
        terminal.say(f"{group.REPORT_LINE}{pdf}")


def _prefect(direct: bool) -> AbstractContextManager[bool]:
    return nullcontext(False) if direct else prefect_server.available(meanwhile=_import_the_steps)


def _import_the_steps() -> None:
    for module in ("..monthly", "..analyse.step", "..report.step"):
        import_module(module, __package__)
