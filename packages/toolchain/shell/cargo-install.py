"""cargo_install [OPTION...]: builds for release, and installs the programs and C libraries that cargo says it made."""

import json
import os
import subprocess
import sys

# Outside the sources, where an author's own target folder may lie.
folder = f"{os.environ['WORKSPACE']}/target"
command = ["cargo", "build", "--release", "--target-dir", folder, "--message-format=json-render-diagnostics"]
build = subprocess.run(command + sys.argv[1:], stdout=subprocess.PIPE, text=True, check=False)
if build.returncode:
    sys.exit(build.returncode)

# What was asked for lies here. Dependencies and build scripts lie deeper.
results = f"{folder}/{os.environ['rust_target']}/release"
places = {}
for message in (json.loads(line) for line in build.stdout.splitlines() if line.startswith("{")):
    if message.get("reason") != "compiler-artifact":
        continue
    for file in message["filenames"]:
        if os.path.dirname(file) != results:
            continue
        if file == message["executable"]:
            places[file] = ("755", os.environ["bindir"])
        elif "cdylib" in message["target"]["kind"] and file.endswith(f".{os.environ['dlext']}"):
            places[file] = ("755", os.environ["libdir"])
        elif file.endswith(".dll.a"):
            places[file] = ("644", f"{os.environ['prefix']}/lib")
if not places:
    sys.exit("cargo_install: cargo made no program and no cdylib. Name one with --package or --features.")
for file, (mode, place) in places.items():
    subprocess.run(["install", "-D", "-m", mode, "-t", place, file], check=True)
