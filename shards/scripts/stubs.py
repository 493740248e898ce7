"""Describes link stubs, in lines of `SONAME NAME VERSION KIND SIZE [weak]`.

stubs.py list ABILISTS TARGET PREFIX NEWEST LIBRARY=SONAME...   the lines of Zig's packed ABI lists, up to a version
stubs.py write FOLDER < LINES                                   assembly and a version script for each SONAME

VERSION is - for none. KIND is function, object, tls_object, or needed for a name that the program has to export.
"""

import sys
from collections import defaultdict
from pathlib import Path
from typing import Iterator

# Glibc's aliases keep one address: a program that copies `environ` must take `__environ` along, or libc fills in the
# other copy. GNU ld follows an alias only from a weak name to a strong one.
ALIASES = {
    "environ": "__environ",
    "_environ": "__environ",
    "tzname": "__tzname",
    "timezone": "__timezone",
    "daylight": "__daylight",
    "program_invocation_short_name": "__progname",
    "program_invocation_name": "__progname_full",
    "signgam": "__signgam",
}
SECTIONS = {"function": ".text", "object": ".data", "tls_object": '.section .tbss,"awT",%nobits'}
LAST, WEAK, UNVERSIONED, LIBRARY_INDEX = 0x80, 0x40, 0x20, 0x1F


def numbers(version: str) -> list[int]:
    return [int(part) for part in version.split("_")[-1].split(".") if part.isdigit()]


def listed(path: str, target: str, prefix: str, newest: str, *libraries: str) -> Iterator[str]:
    sonames = dict(pair.split("=") for pair in libraries)
    data = iter(Path(path).read_bytes())

    def text() -> str:
        return bytes(iter(data.__next__, 0)).decode()

    def sevens(ending: int) -> list[int]:
        run = [next(data)]
        while run[-1] & LAST != ending:
            run.append(next(data))
        return [byte & ~LAST for byte in run]

    def number() -> int:
        return sum(bits << 7 * place for place, bits in enumerate(sevens(0)))

    names = [text() for _ in range(next(data))]
    versions = [f"{next(data)}.{next(data)}.{next(data)}".removesuffix(".0") for _ in range(next(data))]
    target_bit = 1 << [text() for _ in range(next(data))].index(target)
    for kind in SECTIONS:
        name = ""
        for _ in range(next(data, 0) + 256 * next(data, 0)):
            name = name or text()
            targets, size, flags = number(), 0 if kind == "function" else number(), next(data)
            offered = [versions[index] for index in sevens(LAST) if numbers(versions[index]) <= numbers(newest)]
            soname = sonames.get(names[flags & LIBRARY_INDEX])
            if targets & target_bit and soname and offered:
                for version in ["-"] if flags & UNVERSIONED else [prefix + version for version in offered]:
                    yield f"{soname} {name} {version} {kind} {size} {'weak' if flags & WEAK else ''}"
            if flags & LAST:
                name = ""


def assembly(symbols: list[list[str]]) -> Iterator[str]:
    symbols.sort(key=lambda symbol: numbers(symbol[1]))
    default = {name: version for name, version, *_ in symbols}
    places: dict[str, list[str]] = {}
    for index, (name, version, kind, size, *weak) in enumerate(symbols):
        if kind == "needed":
            yield f".data\n.balign 16\n.weak {name}\n.dc.a {name}"
            continue
        label, is_default = name if version == "-" else f"stub{index}", default[name] == version
        yield f".{'weak' if weak or name in ALIASES else 'globl'} {label}\n.size {label}, {size}\n.type {label}, %{kind}"
        if version != "-":
            yield f".symver {label}, {name}{'@@' if is_default else '@'}{version}, remove"
        place = ALIASES.get(name, name) if is_default else label
        places.setdefault(place, [f"{SECTIONS[kind]}\n.balign 16", f".zero {int(size) or 4}"]).insert(1, f"{label}:")
    for lines in places.values():
        yield from lines


def write(folder: str) -> None:
    libraries: dict[str, list[list[str]]] = defaultdict(list)
    for soname, *symbol in map(str.split, sorted(set(sys.stdin))):
        libraries[soname].append(symbol)
    for soname, symbols in libraries.items():
        versions = sorted({version for _, version, *_ in symbols} - {"-"}, key=numbers)
        Path(folder, f"{soname}.s").write_text("\n".join([*assembly(symbols), ""]))
        Path(folder, f"{soname}.map").write_text("".join(f"{name} {{ }};\n" for name in versions) or "{ global: *; };\n")


if sys.argv[1] == "list":
    print(*listed(*sys.argv[2:]), sep="\n")
else:
    write(sys.argv[2])
