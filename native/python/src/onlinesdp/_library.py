"""onlinesdp.h in ctypes, and the build of the library that suits this processor."""
import ctypes
import functools
import os
from ctypes import c_char_p, c_double, c_int32, c_int64, c_void_p
from pathlib import Path

from ._errors import Error

INFEASIBLE, BAD_INPUT, TOO_LATE, PRECISION, NO_BACKEND, CHECKPOINT, NO_MEMORY = 1, 3, 6, 7, 8, 9, 10
DENSE, DIAGONAL, ENTRIES, FACTORS = 1, 2, 3, 4
ADD, RAISE, REQUIRE, GROW = 1, 2, 3, 4
SOLUTION, DIRECTION, BOUND_MULTIPLIERS = 1, 2, 5
TARGET = -1
POLICIES = ("lean", "paper")
BACKENDS = ("auto", "mkl", "openblas", "managed")


class Options(ctypes.Structure):
    _fields_ = [("policy", c_int32), ("backend", c_int32), ("threads", c_int32), ("integer", c_int32), ("seed", c_int64), ("tolerance", c_double)]


class State(ctypes.Structure):
    _fields_ = [
        ("steps", c_int64), ("cost", c_double), ("lower_bound", c_double),
        ("variables", c_int32), ("dimension", c_int32), ("policy", c_int32), ("backend", c_int32),
    ]


class MatrixArgument(ctypes.Structure):
    _fields_ = [("form", c_int32), ("count", c_int32), ("value", c_void_p), ("row", c_void_p), ("column", c_void_p)]
    arrays: object  # Keeps alive what the pointers lead to.


class EntriesArgument(ctypes.Structure):
    _fields_ = [("count", c_int32), ("owner", c_void_p), ("column", c_void_p), ("value", c_void_p)]
    arrays: object


class StepArgument(ctypes.Structure):
    _fields_ = [("kind", c_int32), ("matrix", ctypes.POINTER(MatrixArgument)), ("rows", EntriesArgument), ("factors", EntriesArgument)]
    arrays: object


_SIGNATURES: dict[str, list[type]] = {
    "create": [c_int32, c_void_p, c_void_p],
    "create_offline": [c_int32, c_void_p, c_void_p],
    "add_candidate": [c_void_p, c_void_p, c_double, c_double, c_double, c_char_p],
    "start": [c_void_p],
    "take": [c_void_p, c_void_p],
    "quote": [c_void_p, c_void_p, c_void_p],
    "plan": [c_void_p, c_double, c_double, c_void_p],
    "advise": [c_void_p, c_void_p, c_int32, c_double],
    "improve_bound": [c_void_p],
    "cancel": [c_void_p],
    "get_state": [c_void_p, c_void_p],
    "get_size": [c_void_p, c_void_p, c_void_p],
    "get_name": [c_void_p, c_int32, c_void_p],
    "get_dual": [c_void_p, c_int32, c_void_p, c_void_p],
    "get_array": [c_void_p, c_int32, c_void_p, c_int64],
    "save": [c_void_p, c_char_p],
    "load": [c_void_p, c_char_p],
    "destroy": [c_void_p],
}

_AVX2 = {"avx", "avx2", "bmi1", "bmi2", "f16c", "fma", "abm", "movbe"}
_LEVELS = {"x86-64-v4": _AVX2 | {"avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"}, "x86-64-v3": _AVX2}


def call(name: str, *arguments: object) -> tuple[int, str]:
    """Returns a function's code, with the message if it failed."""
    library, process = _load()
    if process != os.getpid():
        raise Error("onlinesdp cannot run in a forked child of a process that has used it. Use multiprocessing.get_context('spawn').")
    code: int = getattr(library, f"onlinesdp_{name}")(*arguments)
    return code, library.onlinesdp_last_error().decode() if code else ""


def is_usable() -> bool:
    """False after a fork, which leaves the library without its threads."""
    return _load()[1] == os.getpid()


def widest_build(folder: Path, flags: set[str]) -> Path:
    """A build that the processor cannot run would abort the process, and the loader does not choose for a library given by its path."""
    wide = (folder / "glibc-hwcaps" / level / "libonlinesdp.so" for level, needed in _LEVELS.items() if needed <= flags)
    return next((path for path in wide if path.exists()), folder / "libonlinesdp.so")


def _processor_flags() -> set[str]:
    try:
        with open("/proc/cpuinfo", encoding="ascii", errors="replace") as lines:
            return next((set(line.split()) for line in lines if line.startswith("flags")), set())
    except OSError:
        return set()


@functools.cache
def _load() -> tuple[ctypes.CDLL, int]:
    """Loads at the first call, so that a process that has only imported the package can still fork."""
    path = widest_build(Path(__file__).parent / "native", _processor_flags())
    try:
        library = ctypes.CDLL(str(path))
    except OSError as fault:
        raise Error(f"The native library does not load: {fault}. Install the package with pip, which builds it.") from fault
    for name, parameters in _SIGNATURES.items():
        getattr(library, f"onlinesdp_{name}").argtypes = parameters
    library.onlinesdp_last_error.restype = c_char_p
    return library, os.getpid()
