/** Paragraphs have no ids, so they are known by their words. Runs of four letters serve any language. */

const LENGTH = 4

/** How often a text has each run of letters. */
export type NGrams = ReadonlyMap<string, number>

export function nGramsOf(...texts: readonly string[]): NGrams {
  const counts = new Map<string, number>()
  for (const text of texts) {
    const words = text.replace(/<[^<>]*>/g, ' ').match(/[\p{L}\p{N}]+/gu)
    const padded = words ? ` ${words.join(' ')}  ` : ''
    for (let end = LENGTH; end <= padded.length; end++) {
      const gram = padded.slice(end - LENGTH, end)
      counts.set(gram, (counts.get(gram) ?? 0) + 1)
    }
  }
  return counts
}

export const sizeOf = (grams: NGrams): number =>
  grams.values().reduce((sum, count) => sum + count, 0)

export const overlap = (a: NGrams, b: NGrams): number =>
  a.entries().reduce((sum, [gram, count]) => sum + Math.min(count, b.get(gram) ?? 0), 0)

export const without = (grams: NGrams, taken: NGrams): NGrams =>
  new Map(Array.from(grams, ([gram, count]) => [gram, Math.max(count - (taken.get(gram) ?? 0), 0)]))

/** For a paragraph in another place to count as the same one, edited. */
export const MIN_SIMILARITY = 0.7

/** Dice's coefficient, from 0 to 1. */
export const similarity = (a: NGrams, b: NGrams): number =>
  (2 * overlap(a, b)) / (sizeOf(a) + sizeOf(b) || 1)
