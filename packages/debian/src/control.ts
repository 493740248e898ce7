/** A paragraph of a Debian control file. Field names are in lower case. */
export type Stanza = Record<string, string | undefined>;

export function parseStanzas(text: string): Stanza[] {
  const paragraphs = text.replace(/^#.*\n?/gm, "").split(/\n[ \t]*\n/);
  return paragraphs
    .map((paragraph) => [...paragraph.matchAll(/^([^\s:]+):(.*(?:\n[ \t].*)*)/gm)])
    .filter((fields) => fields.length > 0)
    .map((fields) => Object.fromEntries(fields.map(([, name = "", value = ""]) => [name.toLowerCase(), value.trim()])));
}

export function wordsOf(value: string | undefined): string[] {
  return value?.match(/\S+/g) ?? [];
}
