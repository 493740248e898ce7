// The package's stream has no back-pressure, so its block decoder is used directly.
declare module "unbzip2-stream/lib/bit_iterator.js" {
  export type Bits = { bytesRead: number };
  export default function bitIterator(nextBuffer: () => Uint8Array): Bits;
}

declare module "unbzip2-stream/lib/bzip2.js" {
  import type { Bits } from "unbzip2-stream/lib/bit_iterator.js";

  const bzip2: {
    /** Reads a stream's header, and returns its block size in units of 100,000 bytes. */
    header(bits: Bits): number;
    /** Decodes one block, and returns the stream's running checksum, or null at its end. */
    decompress(
      bits: Bits,
      write: (byte: number) => void,
      scratch: Int32Array,
      size: number,
      crc: number,
    ): number | null;
  };
  export default bzip2;
}
