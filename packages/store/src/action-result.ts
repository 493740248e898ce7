/** A file of an entry in a shared cache. */
export interface NamedBlob {
  name: string;
  sha256: string;
  size: number;
}

/**
 * Bazel's `ActionResult` message, with only its output files. Servers such as bazel-remote parse what is put under
 * /ac, and use it to keep an entry's blobs. Its fields: output_files = 2 { path = 1, digest = 2 { hash = 1, size_bytes = 2 } }.
 */
export function encodeActionResult(files: readonly NamedBlob[]): Buffer {
  const number = (value: number): number[] =>
    value < 0x80 ? [value] : [(value % 0x80) | 0x80, ...number(Math.floor(value / 0x80))];
  const bytes = (field: number, content: Iterable<number>): number[] => [
    (field << 3) | 2,
    ...number([...content].length),
    ...content,
  ];
  return Buffer.from(
    files.flatMap(({ name, sha256, size }) =>
      bytes(2, [
        ...bytes(1, Buffer.from(name)),
        ...bytes(2, [...bytes(1, Buffer.from(sha256)), 2 << 3, ...number(size)]),
      ]),
    ),
  );
}

/** Throws where the bytes are not such a message. */
export function decodeActionResult(message: Buffer): NamedBlob[] {
  const files = fieldsOf(message, 2).map((file) => {
    const [digest] = fieldsOf(file, 2);
    return {
      name: String(fieldsOf(file, 1)[0]),
      sha256: String(fieldsOf(digest, 1)[0]),
      size: Number(fieldsOf(digest, 2)[0] ?? 0),
    };
  });
  const isSound = ({ name, sha256 }: NamedBlob): boolean =>
    /^[\w+-][^/\0]*$/.test(name) && /^[0-9a-f]{64}$/.test(sha256);
  if (files.length === 0 || !files.every(isSound)) throw new Error("an entry is damaged");
  return files;
}

function fieldsOf(message: Buffer | number | undefined, wanted: number): (Buffer | number)[] {
  if (typeof message !== "object") throw new Error("an entry is damaged");
  let at = 0;
  const number = (): number => {
    let value = 0;
    for (let scale = 1, byte = 0x80; byte >= 0x80; scale *= 0x80) {
      byte = message.readUInt8(at++);
      value += (byte & 0x7f) * scale;
    }
    return value;
  };
  const found: (Buffer | number)[] = [];
  while (at < message.length) {
    const [tag, value] = [number(), number()];
    const length = tag % 8 === 2 ? value : 0;
    if (tag >> 3 === wanted) found.push(tag % 8 === 2 ? message.subarray(at, at + length) : value);
    at += length;
  }
  return found;
}
