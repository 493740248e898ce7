/** Reads a stream of chunks by lengths of the caller's choosing. */
export class ByteReader {
  position = 0;
  #pending: Uint8Array = new Uint8Array();
  readonly #chunks: AsyncIterator<Uint8Array, void>;

  constructor(chunks: AsyncIterator<Uint8Array, void>) {
    this.#chunks = chunks;
  }

  async atEnd(): Promise<boolean> {
    while (this.#pending.length === 0) {
      const { value } = await this.#chunks.next();
      if (value === undefined) return true;
      this.#pending = value;
    }
    return false;
  }

  async *upTo(length: number): AsyncGenerator<Uint8Array> {
    for (const end = this.position + length; this.position < end && !(await this.atEnd()); ) {
      const piece = this.#pending.subarray(0, end - this.position);
      this.#pending = this.#pending.subarray(piece.length);
      this.position += piece.length;
      yield piece;
    }
  }

  async *stream(length: number): AsyncGenerator<Uint8Array> {
    const end = this.position + length;
    yield* this.upTo(length);
    if (this.position < end) throw new Error("it ends in the middle of an entry");
  }

  /** Fewer bytes at the end of the input. */
  async read(length: number): Promise<Buffer> {
    const pieces: Uint8Array[] = [];
    for await (const piece of this.upTo(length)) pieces.push(piece);
    return Buffer.concat(pieces);
  }
}
