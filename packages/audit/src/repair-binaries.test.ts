import { expect, test } from "vitest";
import { segmentFault } from "./repair-binaries.ts";

const segment = (offset, address, size, memorySize = size) => ({ offset, address, size, memorySize });
const FIRST = segment(0, 0, 0x800);

test.each([
  ["aarch64", segment(0x800, 0x10800, 0x100), false],
  ["aarch64", segment(0x1000, 0x12000, 0x100), true],
  ["x86_64", segment(0x1000, 0x12000, 0x100), false],
  ["powerpc64le", segment(0x10900, 0x900, 0x100), true],
])("on %s, a second segment %j is a fault: %s", (arch, second, isFault) => {
  expect(segmentFault({ arch, loadSegments: [FIRST, second] }) !== undefined).toBe(isFault);
});
