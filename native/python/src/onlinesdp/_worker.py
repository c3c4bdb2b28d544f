"""Python handles signals only on its main thread, and not while that is in native code. So it waits, while another thread makes its long calls."""
import functools
import queue
import threading
from collections.abc import Callable

# The seconds between looks for a signal that some other thread received.
_PAUSE = 0.05


class Job:
    """A call on the worker thread."""

    def __init__(self, work: Callable[[], tuple[int, str]]) -> None:
        self.is_finished = False
        self.is_wanted = True
        self._work: Callable[[], tuple[int, str]] | None = work
        self._outcome: tuple[int, str] | Exception = (0, "")
        # A bare lock, since a signal handler may wait for the job while the code that it interrupted is waiting too.
        self._running = threading.Lock()
        self._running.acquire()

    def submit(self) -> None:
        _jobs().put(self)

    def pause(self) -> None:
        """Waits a moment, or until the job ends."""
        self._running.acquire(timeout=_PAUSE)

    def wait(self) -> None:
        while not self.is_finished:
            self.pause()

    def result(self) -> tuple[int, str]:
        self.wait()
        if isinstance(self._outcome, Exception):
            raise self._outcome
        return self._outcome

    def run(self) -> None:
        if self.is_finished:
            return
        try:
            if self.is_wanted and self._work:
                self._outcome = self._work()
        except Exception as fault:
            self._outcome = fault
        self._work, self.is_finished = None, True
        self._running.release()


@functools.cache
def _jobs() -> queue.SimpleQueue[Job]:
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()

    def serve() -> None:
        while True:
            jobs.get().run()

    threading.Thread(target=serve, name="onlinesdp", daemon=True).start()
    return jobs
