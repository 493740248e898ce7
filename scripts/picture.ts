// Makes the README's picture from a real run.
import { mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { removeTree, runProgram, shippedPath } from "@crossbake/core";

const WORDS = ["build", "bzip2", "x86_64-*,aarch64-linux-gnu,darwin-arm64", "--force"];
const [COLUMNS, CELL, LINE, MARGIN] = [80, 8.4, 19, 16];
/** By the terminal's code. */
const STYLES = ".c1{font-weight:bold}.c2{fill:#8b949e}.c31{fill:#ff7b72}.c32{fill:#7ee787}.c33{fill:#e3b341}";

const cwd = await mkdtemp(join(tmpdir(), "crossbake-picture-"));
const env = { ...process.env, NO_COLOR: "", FORCE_COLOR: "1" };
const { status, stdout, stderr } = await runProgram([process.execPath, shippedPath("bin/crossbake.js"), ...WORDS], {
  cwd,
  env,
});
await removeTree(cwd);
if (status !== 0) throw new Error(stderr);

const command = WORDS.map((word) => (word.includes("*") ? `'${word}'` : word)).join(" ");
const lines = [`$ crossbake ${command}`, ...stdout.trimEnd().split("\n")];
const rows = lines.map((line, index) => {
  const text = line
    .replace(/[&<]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replaceAll("\x1b[0m", "</tspan>")
    .replace(/\p{Cc}\[(\d+)m/gu, '<tspan class="c$1">')
    // Viewers fold plain spaces.
    .replace(/(?<!<tspan) /g, "\u00a0");
  return `<text x="${MARGIN}" y="${MARGIN + LINE * index + 14}">${text}</text>`;
});
const longest = Math.max(COLUMNS, ...lines.map((line) => stripVTControlCharacters(line).length));
const [width, height] = [Math.ceil(2 * MARGIN + CELL * longest), 2 * MARGIN + LINE * lines.length];
await writeFile(
  shippedPath("docs/run.svg"),
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
<title>A run of crossbake build</title>
<style>text{font:14px Menlo,Consolas,"DejaVu Sans Mono",monospace;fill:#e6edf3}${STYLES}</style>
<rect width="100%" height="100%" rx="8" fill="#161b22"/>
${rows.join("\n")}
</svg>
`,
);
