"""glibc-headers.py FOLDER OFFERED ALL: takes out of the headers the functions that ALL names and OFFERED does not.

A probe that only compiles would find them, and a project's own substitute would clash with them.
"""

import re
import sys
from pathlib import Path

folder = Path(sys.argv[1])
offered, known = (set(Path(path).read_text().split()) for path in sys.argv[2:])
# Up to 2.33, the resolver's functions had a prefix.
renamed = {name for name in known - offered if re.match("res_|dn_", name) and f"__{name}" in offered}
# The headers themselves use the reserved names.
absent = {name for name in known - offered - renamed if not name.startswith("__")}

DECLARATIONS = [
    r"^(?:[ \t]*(?:__extension__\s+)?extern|int|ssize_t)\s[^;{}#(]*?(?:__REDIRECT\w*\s*\(\s*)?\b(?!__REDIRECT)(\w+)\s*[(,][^;{}#]*;",
    r"^__(?:fortify_function|extern_inline)\s[^;{}#]*?__NTH \((\w+) \([^;{}]*\{.*?^\}",
    r"^__MATH(?:CALL\w*\s*\(|DECL\w*\s*\([^,]*,\s*)(\w+),,[^;]*;",
    # These declare a function again, for another format of long double.
    r"^__LDBL_REDIR1?_DECL \((\w+)[^)]*\);?",
]

for header in folder.rglob("*.h"):
    text = before = header.read_text("latin1")
    for pattern in DECLARATIONS:
        text = re.sub(pattern, lambda found: "" if found[1] in absent else found[0], text, flags=re.M | re.S)
    if header == folder / "resolv.h":
        text = "".join(f"#define {name} __{name}\n" for name in sorted(renamed)) + text
    if header.name == "mathcalls-narrow.h" and "fadd" in absent:
        text = ""
    if text != before:
        header.write_text(text, "latin1")
