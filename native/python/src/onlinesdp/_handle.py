"""A native handle: its lifetime, its errors, and calls on it that Ctrl-C can stop."""
import ctypes
import threading
import weakref
from ctypes import byref

import numpy as np

from . import _library as native
from ._arrays import Reals
from ._errors import BackendError, CheckpointError, Error, InfeasibleError, InputError, PrecisionError
from ._worker import Job

_EXCEPTIONS: dict[int, type[Exception]] = {
    native.BAD_INPUT: InputError,
    native.TOO_LATE: CheckpointError,
    native.PRECISION: PrecisionError,
    native.NO_BACKEND: BackendError,
    native.CHECKPOINT: CheckpointError,
    native.NO_MEMORY: MemoryError,
}

# How often an interrupted call is told to stop, over about a second, before it is left to end by itself.
_ATTEMPTS = 20


class Handle:
    """Empty until a call fills `pointer`. Threads take turns, and hold `lock` across calls that belong together."""

    def __init__(self) -> None:
        self.pointer = ctypes.c_void_p()
        self.lock = threading.RLock()
        self._job: Job | None = None
        self._destroy = weakref.finalize(self, _destroy, self.pointer)
        # The caller's own exit handlers may still want to save.
        self._destroy.atexit = False

    @property
    def is_closed(self) -> bool:
        return not self._destroy.alive

    def create(self, function: str, dimension: int, options: native.Options) -> None:
        self._check(*native.call(function, dimension, byref(options), byref(self.pointer)))

    def close(self) -> None:
        with self.lock:
            self._await_job()
            self._destroy()

    def call(self, name: str, *arguments: object) -> None:
        """Makes a short call."""
        with self.lock:
            self._prepare()
            self._check(*native.call(name, self.pointer, *arguments))

    def run(self, name: str, *arguments: object, adds_dimension: bool = False, keep: object = None) -> None:
        """Makes a call that may be long. `keep` owns memory that the arguments point to, and lives as long as the call does."""
        def work(alive: object = keep) -> tuple[int, str]:
            return native.call(name, self.pointer, *arguments)

        with self.lock:
            self._prepare()
            is_main = threading.current_thread() is threading.main_thread()
            code, message = self._run_aside(Job(work)) if is_main and native.is_usable() else work()
            if code == native.INFEASIBLE:
                raise InfeasibleError(self.array(native.DIRECTION, self.size()[1] + adds_dimension))
            self._check(code, message)

    def state(self) -> native.State:
        state = native.State()
        self.call("get_state", byref(state))
        return state

    def size(self) -> tuple[int, int]:
        """The number of variables, and the dimension."""
        variables, dimension = ctypes.c_int32(), ctypes.c_int32()
        self.call("get_size", byref(variables), byref(dimension))
        return variables.value, dimension.value

    def array(self, which: int, length: int) -> Reals:
        values = np.empty(length)
        self.call("get_array", which, values.ctypes.data, length)
        return values

    def solution(self) -> Reals:
        with self.lock:
            return self.array(native.SOLUTION, self.size()[0])

    def _prepare(self) -> None:
        if self.is_closed:
            raise Error("The solver has been closed.")
        self._await_job()

    def _await_job(self) -> None:
        if self._job and native.is_usable():
            self._job.wait()
        self._job = None

    def _run_aside(self, job: Job) -> tuple[int, str]:
        try:
            job.submit()
            self._job = job
            job.wait()
        except BaseException:
            job.is_wanted = False
            # The interruption may have come before the job was queued, and later calls wait for it. Queued twice, it still runs once at most.
            job.submit()
            self._job = job
            for _ in range(_ATTEMPTS):
                if not job.is_finished:
                    native.call("cancel", self.pointer)
                    job.pause()
            raise
        return job.result()

    @staticmethod
    def _check(code: int, message: str) -> None:
        if code:
            raise _EXCEPTIONS.get(code, Error)(message)


def _destroy(pointer: ctypes.c_void_p) -> None:
    if pointer and native.is_usable():
        native.call("destroy", pointer)
