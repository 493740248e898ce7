import { createHash } from "node:crypto";

const NAMESPACE = Buffer.from("cfb74b52ec165bb7a57495d9e393895e", "hex");

/** The UUID that Julia's registry has for `<name>_jll`. The byte order and the doubled suffix are BinaryBuilder's. */
export function jllUuid(name: string): string {
  const digest = createHash("sha1").update(Buffer.from(NAMESPACE).reverse()).update(`${name}_jll_jll`).digest();
  const bytes = digest.subarray(0, 16).reverse();
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x50, 6);
  bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
  return bytes.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
