// What a terminal of 80 columns shows, from events and results with a clock that the test drives.
import { join } from "node:path";
import { failureOf } from "@crossbake/builder";
import { CrossbakeError, sha256 } from "@crossbake/core";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { Reporter } from "../packages/cli/src/reporter.ts";
import { jobSummaryOf } from "../packages/cli/src/terminal/job-summary.ts";
import { describeSummary, summarise } from "../packages/cli/src/terminal/summary.ts";
import { folderWith } from "./support/cli.ts";
import { screenOf } from "./support/terminal.ts";

const LINUX = ["i686", "x86_64", "aarch64"].flatMap((arch) => [`${arch}-linux-gnu`, `${arch}-linux-musl`]);
const ARM = ["armv6l", "armv7l"].flatMap((arch) => [`${arch}-linux-gnueabihf`, `${arch}-linux-musleabihf`]);
const UNTESTED = ["x86_64-apple-darwin", "aarch64-apple-darwin", "x86_64-unknown-freebsd", "aarch64-unknown-freebsd"];
const TRIPLETS = [
  ...LINUX,
  ...ARM,
  "powerpc64le-linux-gnu",
  "riscv64-linux-gnu",
  ...UNTESTED,
  "i686-w64-mingw32",
  "x86_64-w64-mingw32",
];
const MEBIBYTE = 1024 ** 2;

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
  vi.spyOn(process, "cwd").mockReturnValue(project);
  const env = { TERM: "xterm", NO_COLOR: "", FORCE_COLOR: "", GITHUB_ACTIONS: "", HOME: "/home/me" };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
});
afterEach(() => vi.useRealTimers().restoreAllMocks().unstubAllEnvs());

const project = folderWith({ "products/tarball": "x".repeat(2500) });

function terminal({ isTTY = true, columns = 80, verbose = false } = {}) {
  const screen = { isTTY, columns, rows: 50, raw: "", write: (text) => (screen.raw += text) };
  const reporter = new Reporter(screen, { verbose });
  const build = (result) => {
    const { recipe, triplet, status, error } = result;
    reporter.emit({ type: "build-phase", recipe, triplet, phase: "script" });
    vi.advanceTimersByTime(400);
    reporter.emit({ type: "build-end", recipe, triplet, status, failure: error && failureOf(error, triplet) });
  };
  const run = (results) => {
    reporter.emit({ type: "run-start", builds: results.length });
    results.forEach(build);
    reporter.clear();
    screen.write(`${describeSummary(screen, summarise(results, 400 * results.length))}\n`);
    return screenOf(screen.raw);
  };
  return { screen, emit: reporter.emit, build, run, shown: () => screenOf(screen.raw) };
}

const resultFor = (triplet, fields) => ({
  recipe: "Hello",
  version: "1.0.0",
  triplet,
  timings: { script: 400 },
  ...fields,
});

const success = (triplet) =>
  resultFor(triplet, {
    status: "built",
    test: UNTESTED.includes(triplet) ? "skipped" : "passed",
    tarball: join(project, "products/tarball"),
    sha256: sha256(triplet),
  });

function failure(
  triplet,
  complaint = triplet.includes("mingw") ? "'x' undeclared" : "use of undeclared identifier 'x'",
) {
  const message = `The script failed with status 1 at line 2 of ${project}/build.sh: cc hello.c -o $bindir/hello$exeext
  | hello.c:3:8: error: ${complaint}
  |     3 |   puts(x);
  |       |        ^`;
  const hint = `The whole log is in /home/me/.cache/crossbake/logs/Hello.${triplet}.build.log
To get a shell where it failed: crossbake build ${project}/build_tarballs.ts ${triplet} --debug`;
  return resultFor(triplet, { status: "failed", error: new CrossbakeError("script-failed", message, { hint }) });
}

const holds = (text, name) => {
  expect(text.split("\n").filter((line) => line.length > 80)).toEqual([]);
  return expect(text).toMatchFileSnapshot(`screens/${name}.txt`);
};

test("a success on 18 platforms", () => holds(terminal().run(TRIPLETS.map(success)), "success"));

test("one compile error on all 18", () =>
  holds(terminal().run(TRIPLETS.map((triplet) => failure(triplet))), "failure"));

test("two causes are told apart in the table", () => {
  const lost = { ...failure(ARM[0]), error: new CrossbakeError("missing-product", "The product hello was not found.") };
  return holds(terminal().run([failure(LINUX[0]), success(LINUX[1]), lost, failure(LINUX[2])]), "two-causes");
});

test("a first run", () => {
  const { emit, shown } = terminal();
  const sizes = { root: 150, clang: 90, "sysroot-x86_64-linux-gnu": 0 };
  const shards = Object.entries(sizes).map(([name, size]) => ({
    name,
    downloadBytes: size * MEBIBYTE,
    unsizedFiles: 0,
  }));
  const [tools, task] = [
    "Downloading base-files_13.8+deb13u8_amd64.deb and 33 more from Debian",
    "Downloading autoconf_2.72-3.1_all.deb and 170 more from Debian",
  ];
  emit({ type: "shards-missing", shards, mayBeReady: false });
  emit({ type: "build-phase", recipe: "Hello", triplet: "x86_64-linux-gnu", phase: "setup" });
  emit({ type: "task-start", task: tools });
  emit({ type: "task-progress", task: tools, bytes: 16 * MEBIBYTE });
  vi.advanceTimersByTime(1200);
  emit({ type: "task-end", task: tools, ok: true });
  emit({ type: "task-start", task });
  // Fast at first and then 5 MiB a second, which is the rate that has to show.
  for (let tenth = 1; tenth <= 80; tenth++) {
    emit({ type: "task-progress", task, bytes: (30 + tenth / 2) * MEBIBYTE, totalBytes: 150 * MEBIBYTE });
    vi.advanceTimersByTime(100);
  }
  return holds(shown(), "first-run");
});

test("a failure and the count are on the screen while other builds go on", () => {
  const { emit, build, shown } = terminal();
  emit({ type: "run-start", builds: 18 });
  for (const triplet of LINUX) build(failure(triplet));
  vi.advanceTimersByTime(100);
  expect(shown()).toMatch(/undeclared.*--debug\n\n6 of 18 builds done, 6 failed\n$/s);
});

test("a narrow terminal, or a long triplet, loses columns and not its shape", () => {
  const [heads] = terminal({ columns: 72 })
    .run([success("x86_64-linux-gnu-libgfortran5-cxx11-march+avx2")])
    .split("\n");
  expect(heads.split(/ {2,}/)).toEqual(["Hello 1.0.0", "Result", "Test", "Size"]);
});

test.each([
  [{}, true, true],
  [{}, false, false],
  [{ NO_COLOR: "1" }, true, false],
  [{ TERM: "dumb" }, true, false],
  [{ FORCE_COLOR: "1" }, false, true],
])("colour with %j, on a terminal: %s", (env, isTTY, hasColour) => {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const { screen, run } = terminal({ isTTY });
  run([failure(LINUX[0]), success(LINUX[1])]);
  expect(screen.raw.includes("\x1b[0m")).toBe(hasColour);
});

test("output keeps its lines whatever ends them, and cannot drive the terminal", () => {
  const { emit, screen } = terminal({ isTTY: false, verbose: true });
  emit({
    type: "build-output",
    recipe: "A",
    triplet: "any",
    text: "one\r\n\r\r\n1%\r99%\r\n\x1b[1mtwo\x1b[0m\x1b[2J\n",
  });
  expect(screen.raw).toBe("[A any] one\n[A any] \n[A any] 99%\n[A any] two\\x1b[2J\n");
});

describe("on GitHub's runners", () => {
  beforeEach(() => {
    vi.stubEnv("GITHUB_ACTIONS", "true").stubEnv("GITHUB_WORKSPACE", project);
  });

  test("each build is a group, and each cause an annotation at the script's line", () => {
    const text = terminal({ isTTY: false }).run([
      failure(LINUX[0], "100% wrong"),
      failure(LINUX[1]),
      success(LINUX[2]),
    ]);
    const commands = text.match(/^::.*/gm);
    expect(commands.map((line) => /\w+/.exec(line)[0]).join()).toBe(
      "group,endgroup,error,group,endgroup,group,endgroup",
    );
    expect(commands[0]).toBe("::group::Hello i686-linux-gnu: failed (0.4 s)");
    expect(commands[2]).toMatch(/^::error title=Hello i686-linux-gnu,file=build.sh,line=2::The .*%0A.*100%25 wrong%0A/);
  });

  test("a long build's lines do not wait for its end, and give the runner no command", () => {
    const { emit, screen } = terminal({ isTTY: false, verbose: true });
    emit({ type: "build-output", recipe: "A", triplet: "any", text: "##[error]x\n" });
    vi.advanceTimersByTime(30_000);
    expect(screen.raw).toBe("::group::A any\n[A any] #\\x23[error]x\n::endgroup::\n");
    emit({ type: "warning", message: "A name:\n ::stop-commands::x" });
    expect(screen.raw).not.toMatch(/^\s*::stop/m);
  });

  test("the job's summary has the table and the error, as text", () => {
    const markdown = jobSummaryOf(summarise([{ ...failure(LINUX[0], "```"), recipe: "a_b_" }], 400));
    expect(markdown).toContain("| a_b\\_ 1.0.0 | Result | Test | Size | Time | SHA-256 |\n");
    expect(markdown).toContain("\n      | hello.c:3:8: error: ```\n");
  });
});
