import type { Downloads } from "../downloads.ts";
import { Thrown, Unsupported } from "../errors.ts";
import { asString, Dict, invoke, Struct, show, type Value } from "../values.ts";
import { functions, type Library, type Native, withinSize } from "./define.ts";

const TEXT = "contents";

function buffer(text: string): Struct {
  return new Struct("IOBuffer", new Map([[TEXT, text]]));
}

export function isBuffer(value: Value | undefined): value is Struct {
  return value instanceof Struct && value.type === "IOBuffer";
}

/** Empties a buffer, and gives what it held. */
export function take(stream: Struct): string {
  const text = asString(stream.fields.get(TEXT));
  stream.fields.set(TEXT, "");
  return text;
}

function write(stream: Struct, text: string): void {
  const whole = take(stream) + text;
  withinSize(whole.length);
  stream.fields.set(TEXT, whole);
}

/** What goes to the terminal is dropped. */
const printing =
  (ending: string): Native =>
  ([stream, ...values]) => {
    if (isBuffer(stream)) write(stream, values.map(show).join("") + ending);
    return null;
  };

export const STREAMS: Library = {
  ...{ stdout: null, stderr: null },
  ...functions({
    IOBuffer: ([text = ""]) => buffer(asString(text)),
    ...{ print: printing(""), println: printing("\n"), showerror: printing("") },
    write: (values, keywords) => {
      if (!isBuffer(values[0])) throw new Unsupported("writing a file");
      return printing("")(values, keywords);
    },
    "take!": ([stream]) => (isBuffer(stream) ? take(stream) : null),
    sprint: ([callee, ...values]) => {
      const stream = buffer("");
      invoke(callee, stream, ...values);
      return take(stream);
    },
  }),
};

function fromJson(value: unknown): Value {
  if (Array.isArray(value)) return value.map(fromJson);
  if (typeof value !== "object" || value === null) return value as Value;
  return Object.entries(value).reduce((all, [key, item]) => all.set(key, fromJson(item)), new Dict());
}

function parseJson([text]: Value[]): Value {
  try {
    return fromJson(JSON.parse(asString(text)));
  } catch (error) {
    throw error instanceof SyntaxError ? new Thrown("invalid JSON", error.message) : error;
  }
}

export const JSON_MODULE: Library = functions({ read: parseJson, parse: parseJson });

export function downloadsModule(downloads: Downloads): Library {
  return functions({
    download: ([url, stream]) => {
      if (!isBuffer(stream)) throw new Unsupported("a download into a file");
      write(stream, downloads.text(asString(url)));
      return stream;
    },
  });
}
