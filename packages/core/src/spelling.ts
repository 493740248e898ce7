import { distance } from "fastest-levenshtein";

/** The candidate that `word` most likely misspells, if any is close. */
export function nearestSpelling(word: string, candidates: Iterable<string>): string | undefined {
  const fold = (text: string): string => text.toLowerCase().replace(/[-_\s]/g, "");
  let nearest: string | undefined;
  let shortest = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const edits = distance(fold(word), fold(candidate));
    if (edits < shortest) [nearest, shortest] = [candidate, edits];
  }
  return nearest;
}
