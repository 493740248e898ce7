import { describe, expect, test } from "vitest";
import { baseTriplet, parsePlatform, parsePlatformList, supportedPlatforms, targetOf, triplet } from "./index.ts";

describe("other tools' names", () => {
  test.each(
    Object.entries({
      "x86_64-linux-gnu":
        "x86_64-unknown-linux-gnu linux/amd64 linux/amd64/v1 linux_amd64 linux-x64 linux-x64-gnu amd64 linux-x86-64",
      "x86_64-linux-musl": "linux-x64-musl linuxmusl-x64 musl-linux-amd64 x86_64-alpine-linux-musl",
      "i686-linux-gnu": "x86-linux-gnu x86-linux linux/386 linux-ia32 i386 i386-linux-gnu",
      "aarch64-linux-gnu": "linux/arm64 linux/arm64/v8 linux-arm64 Linux/ARM64 arm64",
      "armv7l-linux-gnueabihf":
        "armv7-unknown-linux-gnueabihf arm-linux-gnueabihf linux/arm linux/arm/v7 linux-arm-gnueabihf armhf",
      "armv6l-linux-gnueabihf": "arm-unknown-linux-gnueabihf linux/arm/v6 linux-armv6l",
      "armv6l-linux-musleabihf": "arm-unknown-linux-musleabihf",
      "powerpc64le-linux-gnu": "linux/ppc64le linux-ppc64 linux-ppc64-gnu ppc64el",
      "riscv64-linux-gnu": "riscv64gc-unknown-linux-gnu linux/riscv64 riscv64",
      "aarch64-apple-darwin": "aarch64-macos aarch64-macos-none darwin/arm64 darwin-arm64",
      "x86_64-unknown-freebsd": "x86_64-freebsd-none freebsd/amd64 freebsd-x64",
      "x86_64-w64-mingw32": "x86_64-pc-windows-gnu x86_64-windows-gnu x86_64-windows windows/amd64 win32-x64 win-x64",
      "i686-w64-mingw32": "i686-pc-windows-gnu x86-windows-gnu windows/386 win32-ia32",
      "s390x-linux-gnu": "s390x-unknown-linux-gnu s390x-ibm-linux-gnu linux/s390x linux-s390x s390x",
      "loongarch64-linux-gnu": "loongarch64-unknown-linux-gnu linux/loong64 linux-loong64 loong64",
      "powerpc64le-linux-musl": "powerpc64le-unknown-linux-musl linux-ppc64-musl",
      "riscv64-linux-musl": "riscv64gc-unknown-linux-musl linux-riscv64-musl",
      "aarch64-w64-mingw32": "aarch64-pc-windows-gnullvm aarch64-windows-gnu windows/arm64 win32-arm64 win-arm64",
      "wasm32-wasi": "wasm32-wasip1 wasm32-unknown-wasi wasm32-wasi-musl wasip1/wasm wasi/wasm",
      "x86_64-linux-gnu-cxx11-march+avx2": "linux-x64-cxx11-march+avx2",
    }),
  )("%s", (ours, names) => {
    for (const name of names.split(" ")) expect(triplet(name), name).toBe(ours);
    expect(parsePlatformList([names], []).map(triplet)).toEqual([ours]);
  });

  test("Rust's name for each platform leads back to it", () => {
    const platforms = supportedPlatforms({ all: true });
    expect(platforms.map((platform) => triplet(targetOf(platform).rustTarget))).toEqual(platforms.map(baseTriplet));
  });

  test.each([
    ["x86_64-pc-windows-msvc", "MinGW", "x86_64-w64-mingw32"],
    ["win32-ia32-msvc", "MinGW", "i686-w64-mingw32"],
    ["aarch64-linux-android", "Android", "aarch64-linux-musl"],
    ["android/arm", "Android", "armv7l-linux-musleabihf"],
    ["aarch64-apple-ios", "Apple", "aarch64-apple-darwin"],
    ["armv7-unknown-linux-musleabi", "soft float", "armv7l-linux-musleabihf"],
    ["arm-linux-gnueabi", "soft float", "armv7l-linux-gnueabihf"],
    ["armel", "soft float", "armv6l-linux-gnueabihf"],
    ["linux/arm/v5", "soft float", "armv6l-linux-gnueabihf"],
    ["linux/ppc64", "big-endian", "powerpc64le-linux-gnu"],
    ["linux/amd64/v3", "march+avx2", "x86_64-linux-gnu"],
    ["wasm32-wasip2", "component", "wasm32-wasi"],
    ["js/wasm", "JavaScript", "wasm32-wasi"],
    ["aarch64-pc-windows-msvc", "MinGW", "aarch64-w64-mingw32"],
    ["linux/mips64le", "no compiler", "x86_64-linux-gnu"],
    ["powerpc64le-pc-windows-msvc", "another processor. It is Microsoft", "x86_64-w64-mingw32"],
    ["darwin/386", "another processor", "x86_64-apple-darwin"],
    ["s390x-unknown-linux-musl", "glibc", "s390x-linux-gnu"],
    ["x86_64-linux-gnu.2.28", 'glibc: "2.28"', "x86_64-linux-gnu"],
    ["aarch64-macos.13.0-none", 'macos: "13.0"', "aarch64-apple-darwin"],
  ])("%s is refused with the difference and the nearest", (name, difference, nearest) => {
    for (const part of [difference, `makes is ${nearest}.`]) {
      const refusal = expect.objectContaining({ kind: "usage", hint: expect.stringContaining(part) });
      expect(() => targetOf(parsePlatform(name))).toThrow(refusal);
    }
  });

  test.each([
    "linux",
    "x64",
    "linux-x64-arm64",
    "linux-darwin-x64",
    "darwin-arm64-musl",
    "linux-x64-gnu-musl",
    "linux/amd64/",
  ])("%s names no one platform", (name) => expect(() => parsePlatform(name)).toThrow("is not a platform triplet"));
});
