"""bounded.py BYTES PROCESSES COMMAND...

Runs a command, and ends all of the sandbox once that has more memory or processes than this; 0 is no bound.
A control group would need rights that most users lack. The sandbox's own /proc shows exactly its processes.
"""

import os
import select
import signal
import subprocess
import sys

INTERVAL_SECONDS = 0.02
VERDICT = "/meta/bound-hit"


def others():
    return [name for name in os.listdir("/proc") if name.isdigit() and int(name) not in (1, os.getpid())]


def total(pids, file, fields):
    kibibytes = 0
    for pid in pids:
        try:
            with open(f"/proc/{pid}/{file}", "rb") as lines:
                kibibytes += sum(int(line.split()[1]) for line in lines if line.startswith(fields))
        except OSError:
            pass  # It has ended meanwhile.
    return 1024 * kibibytes


def breach(memory, processes):
    pids = others()
    if processes and len(pids) > processes:
        return "processes"
    # The first sum is quick, but counts twice what a fork shares.
    if memory and total(pids, "status", (b"RssAnon:", b"RssShmem:")) > memory:
        if total(pids, "smaps_rollup", (b"Pss_Anon:", b"Pss_Shmem:")) > memory:
            return "memory"
    return None


def main(memory, processes, command):
    # As it was given: Python adds a locale to its own.
    with open("/proc/self/environ", "rb") as given:
        environment = dict(entry.split(b"=", 1) for entry in given.read().split(b"\0") if entry)
    child = subprocess.Popen(command, env=environment)
    ended = os.pidfd_open(child.pid)
    hit = None
    while not hit and not select.select([ended], [], [], INTERVAL_SECONDS)[0]:
        hit = breach(memory, processes)
    if not hit:
        status = child.wait()
        return status if status >= 0 else 128 - status
    os.kill(-1, signal.SIGKILL)
    with open(VERDICT, "w") as verdict:
        verdict.write(hit)
    return 128 + signal.SIGKILL


sys.exit(main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:]))
