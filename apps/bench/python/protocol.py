"""The task from the parent process, the messages back to it, and the memory of this process."""

import ctypes
import gc
import json
import os
import resource
import signal
import sys
from typing import Any

# Python's own handler would wait for the end of a native call.
signal.signal(signal.SIGINT, signal.SIG_DFL)

task = json.loads(sys.argv[1])


def tell(**message: Any) -> None:
    known = {name: value for name, value in message.items() if value is not None}
    # In one write, so that the lines of two ranks cannot mix.
    os.write(1, f"\n@bench {json.dumps(known)}\n".encode())


def reset_peak_memory() -> None:
    """Frees what loading the input left behind and, on Linux, starts the peak anew from what remains."""
    gc.collect()
    try:
        ctypes.CDLL(None).malloc_trim(0)
        with open("/proc/self/clear_refs", "w") as file:
            file.write("5")
    except (OSError, AttributeError):
        pass  # Elsewhere the peak includes the loading.


def peak_bytes() -> int:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with open("/proc/self/status") as file:
        return next(1024 * int(line.split()[1]) for line in file if line.startswith("VmHWM"))
