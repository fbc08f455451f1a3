"""Serving each plant's scheduled flow as a Prefect deployment."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from . import progress
from .errors import BlockedError, InputError
from .monthly import scheduled_flow  # before Prefect, whose telemetry it switches off
from .operate import prefect_server
from .plant.folder import Plant

_HOW_TO_START = """Start one, and name it:
    PREFECT_SERVER_ANALYTICS_ENABLED=false prefect server start --host 127.0.0.1
    export PREFECT_API_URL=http://127.0.0.1:4200/api
Without a server, let cron call `wearout run --scheduled --direct`."""


@dataclass(frozen=True)
class Timetable:
    folder: Path
    cron: str
    zone: str

    def last_due(self, now: datetime) -> datetime | None:
        from cronsim import CronSim, CronSimError

        try:
            return next(CronSim(self.cron, now.astimezone(ZoneInfo(self.zone)), reverse=True), None)
        except CronSimError:  # a form that only Prefect reads; the server's own queue of late runs remains
            return None


def serve_plants(folders: Sequence[Path], say: Callable[[str], None]) -> None:
    """Until it is interrupted."""
    import prefect
    from prefect.settings import get_current_settings

    timetables = [timetable_of(folder.resolve()) for folder in folders]
    deployments = [_deployment(timetable) for timetable in timetables]
    if not (address := get_current_settings().api.url):
        raise BlockedError(f"A schedule needs a Prefect server, and none is named. {_HOW_TO_START}")
    if prefect_server.why_no_answer():
        raise BlockedError(f"No Prefect server answers at {address}. {_HOW_TO_START}")
    for timetable, deployment in zip(timetables, deployments, strict=True):
        say(f"Serving {deployment.flow_name}/{deployment.name}: {deployment.description}")
        if missed := _make_up_missed_run(timetable, deployment):
            say(f"The run of {missed:%Y-%m-%d %H:%M} was missed, so it starts now.")
    sys.stdout.flush()
    # Pausing would delete the runs that fall due while nothing serves them.
    prefect.serve(*deployments, pause_on_shutdown=False, print_starting_message=False)


def timetable_of(folder: Path) -> Timetable:
    if not folder.is_dir():
        raise InputError(f"There is no plant in {folder}. Start one with `wearout init`.")
    settings = Plant.open(folder, progress.warn).settings
    return Timetable(folder, settings.schedule.cron, settings.timezone or _machine_zone(folder))


def _machine_zone(folder: Path) -> str:
    """A plant without a time zone is on this machine's clock, which also says what last month is."""
    import tzlocal

    offset = datetime.now().astimezone().utcoffset() or timedelta()
    hours, minutes = divmod(offset, timedelta(hours=1))
    try:
        name = tzlocal.get_localzone_name()
        if name and datetime.now(ZoneInfo(name)).utcoffset() == offset:
            return name
    except (LookupError, ValueError):  # the machine's zone has no standard name
        pass
    if minutes:
        raise InputError(
            f'This machine\'s time zone has no name. Add one to {folder / "plant.toml"}, as timezone = "Asia/Kolkata".'
        )
    return f"Etc/GMT{-hours:+d}"  # these names count hours to the west


def _deployment(timetable: Timetable) -> Any:
    from prefect.schedules import Cron
    from prefect.types.entrypoint import EntrypointType

    folder = timetable.folder
    try:
        schedule = Cron(timetable.cron, timezone=timetable.zone)
    except ValueError as error:
        raise InputError(
            f'{folder / "plant.toml"}: schedule.cron cannot be "{timetable.cron}". {error}'
        ) from None
    # Two plants may have folders of one name, and must not take over each other's deployment.
    name = "".join(each if each.isalnum() else "-" for each in folder.name)
    return scheduled_flow.to_deployment(
        f"{name}-{sha256(bytes(folder)).hexdigest()[:6]}",
        schedule=schedule,
        parameters={"plant": str(folder)},
        description=f'"{timetable.cron}" in {timetable.zone}',
        entrypoint_type=EntrypointType.MODULE_PATH,  # a file's path would break the relative imports
    )


def _make_up_missed_run(timetable: Timetable, deployment: Any) -> datetime | None:
    """Queue the last run that was due, unless it has ended or is waiting. Returns when it was due, if so.

    The server has no such run if it was down too, if the schedule was paused, or if the run was cut off.
    """
    from prefect import get_client
    from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter
    from prefect.states import Scheduled

    now = datetime.now(UTC)
    due = timetable.last_due(now)
    with get_client(sync_client=True) as client:
        stored = client.read_deployment(deployment.apply())
        if due is None or stored.created is None or due < stored.created:
            return None
        since_then = {
            "expected_start_time": {"after_": due, "before_": now},
            "state": {"type": {"any_": ["SCHEDULED", "COMPLETED", "FAILED"]}},
        }
        if client.read_flow_runs(
            deployment_filter=DeploymentFilter.model_validate({"id": {"any_": [stored.id]}}),
            flow_run_filter=FlowRunFilter.model_validate(since_then),
        ):
            return None
        client.create_flow_run_from_deployment(stored.id, state=Scheduled())
    return due
