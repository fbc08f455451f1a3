"""What long work says while it runs. It goes to the `wearout` logger, which the command line and Prefect show."""

import logging

LOGGER = logging.getLogger("wearout")


def step(message: str) -> None:
    """What is being done now."""
    LOGGER.info("%s", message, extra={"is_step": True})


def tell(message: str) -> None:
    LOGGER.info("%s", message)


def warn(message: str) -> None:
    LOGGER.warning("%s", message)
