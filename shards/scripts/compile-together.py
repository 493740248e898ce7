"""Does the C compiles among the commands on standard input, many to a process.

Starting clang takes longer than compiling a small file, and its driver starts one compiler for each.
"""
import os
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

# The compiler frees little between files.
FILES_PER_PROCESS = 100


def compiler_of(driver, source):
    """The words with which the driver would start the compiler, without those that name the file."""
    shown = subprocess.run([*driver, "-c", source, "-###"], check=True, capture_output=True, text=True).stderr
    words = shlex.split(shown.splitlines()[-1])
    for option in ("-main-file-name", "-o"):
        del words[words.index(option) : words.index(option) + 2]
    words.remove(source)
    return words


def compile_batch(driver, targets):
    sources = list(targets)
    subprocess.run([*compiler_of(driver, sources[0]), *sources], check=True)
    for source, target in targets.items():
        os.makedirs(os.path.dirname(target), exist_ok=True)
        os.rename(source.removesuffix(".c") + ".o", target)


batches, seen = defaultdict(list), set()
for words in map(shlex.split, filter(lambda line: " -c -o " in line and line.endswith(".c\n"), sys.stdin)):
    *driver, _, _, target, source = words
    # Two objects of one source would be written to the same place.
    if source not in seen:
        seen.add(source)
        batches[tuple(driver)].append((source, target))
with ThreadPoolExecutor(int(os.environ["nproc"])) as pool:
    started = [
        pool.submit(compile_batch, driver, dict(files[first : first + FILES_PER_PROCESS]))
        for driver, files in batches.items()
        for first in range(0, len(files), FILES_PER_PROCESS)
    ]
    for batch in started:
        batch.result()
