"""A process pool that ends with the command."""

import os
import signal
import threading
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing import active_children, parent_process
from typing import Any


class StoppablePool(ProcessPoolExecutor):
    """After an error or an interrupt it kills its workers, where a plain pool would wait."""

    def __init__(self, jobs: int) -> None:
        self._others = set(active_children())
        super().__init__(jobs, initializer=_start_worker)

    def submit(self, *arguments: Any, **keywords: Any) -> Future[Any]:
        """Return a future that cannot be cancelled.

        Python 3.11's pool can hang if a worker dies while a cancelled future is pending.
        """
        future = super().submit(*arguments, **keywords)
        future.cancel = lambda: False  # type: ignore[method-assign]
        return future

    def __exit__(self, kind: object, *details: object) -> None:
        if kind is not None:
            for worker in set(active_children()) - self._others:
                worker.kill()
        self.shutdown()


def _start_worker() -> None:
    """Leave Ctrl-C to the command, and end with the command however it ends."""

    def follow_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=follow_parent, daemon=True).start()
