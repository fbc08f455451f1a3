"""The environment that Prefect reads when it is imported."""

import os
from urllib.request import getproxies

from ..plant.settings.operations import LOOPBACK_HOSTS

_DEFAULTS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_LOGGING_EXTRA_LOGGERS": "wearout",
    "PREFECT_LOGGING_TO_API_WHEN_MISSING_FLOW": "ignore",
    # Prefect allows 20 s. A first start needs 14 s of a processor, which a busy machine does not give in that time.
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "300",
}


def prepare_environment() -> None:
    """Call it before importing Prefect. A variable that the user has set is left alone."""
    for name, value in _DEFAULTS.items():
        os.environ.setdefault(name, value)
    keep_loopback_out_of_proxy()


def keep_loopback_out_of_proxy() -> None:
    """A proxy cannot reach a server on this machine."""
    proxies = getproxies()
    exempt = [host.strip() for host in proxies.pop("no", "").split(",") if host.strip()]
    if not proxies or "*" in exempt:
        return
    # On Windows and macOS, any such variable hides the system's own proxy settings. So those are carried over.
    for scheme, address in proxies.items():
        os.environ.setdefault(f"{scheme}_proxy", address)
    hosts = ",".join(dict.fromkeys([*exempt, *LOOPBACK_HOSTS]))
    os.environ.update(no_proxy=hosts, NO_PROXY=hosts)
