"""Prefect's server for the length of one command: `python -m ... PORT`. It ends when its standard input closes.

So it cannot outlive a command that is killed.
"""

import gc
import os
import sys
import threading


def main(port: int) -> None:
    gc.disable()  # what the start builds stays alive, and sweeping it would take a quarter of the time
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=True, final=True)
    server = uvicorn.Server(
        uvicorn.Config(app, host="127.0.0.1", port=port, log_level="error", lifespan="on")
    )

    def stop_with_parent() -> None:
        sys.stdin.read()
        server.should_exit = True

    threading.Thread(target=stop_with_parent, daemon=True).start()
    gc.freeze()
    gc.enable()
    server.run()
    sys.stderr.flush()
    os._exit(0)  # everything is saved, and taking Python apart would keep the user waiting


if __name__ == "__main__":
    main(int(sys.argv[1]))
