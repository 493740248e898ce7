import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { treeHash } from "@crossbake/archive";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../../test/support/cli.ts";
import { SEEDED } from "../../../test/support/seeded.ts";
import { hostToolsOf } from "./apk.ts";
import { semverRange } from "./compat.ts";
import { readJuliaBuilds } from "./read.ts";

const ENDING = 'build_tarballs(ARGS, "A", v"1", [], string(result), [AnyPlatform()], Product[], Dependency[])';

/** The text of `result` after this code. */
function evaluate(code, files = {}) {
  const root = folderWith({ ".git/HEAD": "", "A/build_tarballs.jl": `${code}\n${ENDING}`, ...files });
  return readJuliaBuilds(join(root, "A/build_tarballs.jl"))[0].input.script;
}

test.each([
  ['x = 2; result = "a$x $(x * 3 + 1) \\$x\\t$("in$(x)")"', "a2 7 $x\tin2"],
  ['result = raw"""\n  echo "${a}" \\\n    \\n b\\"\n  """', 'echo "${a}" \\\n  \\n b"\n'],
  ['v = 1\nresult = """\n    a="$v"\n\n      b \\\n      c""" * "d"^2', 'a="1"\n\n  b cdd'],
  [
    'v = v"1.2.3-rc1+4"; result = "$(v.major).$(v.minor) $v $(v < v"1.2.3") $(v"1" < v"1.10" <= v"2-")"',
    "1.2 1.2.3-rc1+4 true true",
  ],
  [
    'd = Dict(v"1" => "a", v"2" => "b"); d[v"3"] = "c"; result = join([d[k] for k in sort(collect(keys(d)); rev=true) if k != v"2"])',
    "ca",
  ],
  [
    "f(a, b=2, c...; k=1, rest...) = a + b + length(c) + k + length(rest)\nt = (k=10, z=0); result = f([1, 2, 3]...; t...)",
    "15",
  ],
  [
    'f(x::String) = "text"\nf(x) = "other"\nf(x::Vector{Int}, y) = "two"\nresult = f("a") * f(1) * f([1], 2)',
    "textothertwo",
  ],
  [
    "function f(n)::Int\n s = 0\n for i in 1:2:n, j = (1, 10)\n  i == 3 && continue\n  i > 5 && break\n  s += i * j\n end\n return s\nend\nresult = f(99)",
    "66",
  ],
  ["x = 1\nfor i in 1:3\n x = 5\nend\nfor i in 1:3\n global y = i\nend\nlet x = 7 end\nresult = x + y", "4"],
  [
    'xs = [1, 2, 3, 4]; filter!(x -> x % 2 == 0, xs); push!(xs, 9); a, b = xs; result = join(map(xs) do x\n x + a end, ",") * string(xs[end])',
    "4,6,119",
  ],
  ['result = join(string.([1, 2], "x") .* "!", " ") * (any(>(1), [1, 2]) ? "y" : "n")', "1x! 2x!y"],
  [
    'result = replace("a.b-c", "." => "-", "-" => ".") * replace("v12", r"v(\\d+)" => s"<\\1>") * uppercase(split("x y")[2])',
    "a-b.c<12>Y",
  ],
  ['module M\n const k = 3\n f() = k\nend\nresult = try error("no") catch; M.f() end', "3"],
  [
    'p = Platform("aarch64", "linux"; libc="musl", cuda="X"); p["mpi"] = "A"; result = "$(triplet(p)) $(Sys.islinux(p)) $(nbits(p))"',
    "aarch64-linux-musl-cuda+x-mpi+a true 64",
  ],
  ["result = length(filter(!Sys.isbsd, supported_platforms(; exclude=Sys.iswindows)))", "12"],
  ['result = get(ENV, "HOME", "unset")', "unset"],
  ['result = join([!in(1, (1, 2)), !in(3, (1, 2)), !isa("", String)], " ")', "false true false"],
  ["macro twice(x)\n :(2 * $(esc(x)))\nend\nf(y) = @twice(y + 1)\nresult = f(2)", "6"],
  [
    "macro keep(name, values...)\n quote\n  t = max($(values...))\n  $(esc(name)) = string($(string(name)), t)\n end\nend\nt = 0\n@keep x 1 5\nresult = x * string(t)",
    "x50",
  ],
  ["module M\n xs = [1]\nend\ny = 2\n@eval M push!(xs, $y)\nresult = M.xs", "[1, 2]"],
  [
    'result = sprint(io -> println(io, [v"1"], repr("$(1)\\$"))) * join(eachline(IOBuffer("a\\nb\\n")))',
    'VersionNumber[v"1.0.0"]"1\\$"\nab',
  ],
  ['result = try error("no") catch e; sprint(showerror, e) end', "no"],
  ['f(::Val{true}) = "y"\nf(x::Val{false}) = "n"\nresult = f(Val{true}()) * f(Val(false))', "yn"],
  [
    "result = string(Char('a' - 1 + 3), 'c' - 'a', string(10; base=16, pad=2), match(r\"(?<n>\\d)\", \"a7\")[:n])",
    "c20a7",
  ],
  [
    `function f(p)\n if length(p) == 2\n${'  g = "long enough to lose the grammar"\n'.repeat(200)}  return "right"\n end\nend\nresult = f([1, 2])`,
    "right",
  ],
])("%j", (code, expected) => {
  expect(evaluate(code)).toBe(expected);
});

test("include is relative to the file that has it", () => {
  expect(
    evaluate('include("../shared/a.jl")', {
      "shared/a.jl": 'include(joinpath(@__DIR__, "b.jl"))',
      "shared/b.jl": "result = 1",
    }),
  ).toBe("1");
});

test("tree_hash is git's", async () => {
  const files = { "d/a.b": "1", "d/a/c": "2" };
  const expected = await treeHash(join(folderWith(files), "d"));
  expect(evaluate('result = bytes2hex(Pkg.GitTools.tree_hash("../d"))', files)).toBe(expected);
});

test.each([
  [
    "apk update && apk add --no-cache py3-yaml texinfo=7 cmake; apk add nasm # yasm",
    ["nasm", "python3-yaml", "texinfo"],
  ],
  ["apk --no-cache add \\\n  glib-dev\n# apk update && apk add nasm\napk del bc", ["libglib2.0-dev"]],
])("%j brings the host tools %j", (script, tools) => {
  expect(hostToolsOf(script)).toEqual(tools);
});

describe("what cannot be evaluated is refused with its place", () => {
  test.each([
    ["x = 1\nrun(`rm -r /`)", /build_tarballs\.jl:2: cannot evaluate the name run/],
    ['\n\ndownload("http://127.0.0.1/")', /:3: cannot evaluate the name download/],
    ['x = sprint(io -> Downloads.download("http://127.0.0.1/", io))', /cannot evaluate a download/],
    ["@eval x = 1", /:1: cannot evaluate the macro @eval/],
    ["x = [1 2; 3 4]", /a matrix/],
    ["x = (1,\n", /this syntax/],
    ["x = Sys.islinux()", /the machine that reads the recipe/],
    ['x = read("/etc/passwd", String)', /outside the recipe's repository/],
    ['include("../../other.jl")', /outside the recipe's repository/],
    ['try read("/etc/passwd", String) catch end', /outside the recipe's repository/],
    ['build_tarballs(ARGS, "A", v"1", [DirectorySource("/etc")], "", [], [], [])', /outside the recipe's repository/],
    ["while true end", /this many steps/],
    ["f(x) = f(x)\nf(1)", /nested this deep/],
    ['x = "a"\nwhile true\n global x *= x\nend', /a value this large/],
    ["x = []; push!(x, x); x == [x]", /this large or deep/],
    [`x = ${"(".repeat(2000)}1${")".repeat(2000)}`, /nesting this deep|this syntax/],
    ['error("Not on ", 2)', /:1: the recipe fails: it raises an error \(Not on 2\)/],
  ])("%j", (code, message) => {
    expect(() => evaluate(code)).toThrow(message);
  });

  test("a link does not lead out of the repository", () => {
    const root = folderWith({ ".git/HEAD": "", "build_tarballs.jl": 'include("link.jl")' });
    symlinkSync(join(folderWith({ "a.jl": "" }), "a.jl"), join(root, "link.jl"));
    expect(() => readJuliaBuilds(join(root, "build_tarballs.jl"))).toThrow("outside the recipe's repository");
  });

  test("and so is any mangled recipe", () => {
    const whole =
      'f(x; k=1) = x[k]\nfor p in supported_platforms()\n if Sys.isapple(p) # c\n  global result = f(["a$(arch(p))" * raw"""b"""])\n end\nend';
    fc.assert(
      fc.property(fc.nat(whole.length), fc.nat(4), fc.constantFrom(..."()[]\"$\\#=;,.:' \n1x"), (at, cut, letter) => {
        try {
          expect(evaluate(whole.slice(0, at) + letter + whole.slice(at + cut))).toBeTypeOf("string");
        } catch (error) {
          expect(error).toMatchObject({ code: "invalid-recipe" });
        }
      }),
      SEEDED,
    );
  });
});

test.each([
  ["1.2", "^1.2"],
  ["~1.2.3, =2", "~1.2.3 || 2.0.0"],
  ["~0.0.3", "^0.0.3"],
  ["1.2 - 3", "1.2 - 3"],
  ["≥ 1.6", ">=1.6"],
  ["~301.600.000", "~301.600.0"],
])("the compat entry %s is %s", (compat, range) => {
  expect(semverRange(compat)).toBe(range);
});
