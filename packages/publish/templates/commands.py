"""The entry points: run_0, run_1 and so on each run a program in this process's place, as far as the system can."""

import functools
import os
import signal
import sys

from . import _programs


def _run(program):
    command = [program, *sys.argv[1:]]
    if os.name == "nt":
        import subprocess

        # The program gets Ctrl-C too, and decides.
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call(command)
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(program, command)


globals().update({f"run_{index}": functools.partial(_run, program) for index, program in enumerate(_programs)})
