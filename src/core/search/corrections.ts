/** "Did you mean": the words that are one typo away. The index says which of them the site has. */

import { fold, wordsIn } from './words.ts'

/** The lower-case letters of each script in which words are corrected, as `fold` leaves them. */
const ALPHABETS = [
  'abcdefghijklmnopqrstuvwxyz',
  'абвгдежзиклмнопрстуфхцчшщъыьэюяієґјљњћџђ',
  'αβγδεζηθικλμνξοπρστυφχψω',
]
/** The letters that a word needs for one typo to be corrected, and for two. */
const SHORTEST = { 1: 4, 2: 7 }
const SHORTEST_HEAD = 6

/** What a word may have been meant for. */
export interface Guess {
  /** For FTS5. It may match more than fits. */
  match: string
  fits(folded: string): boolean
}

/** The word itself, and with one letter left out, added or changed, or two swapped. */
function neighboursOf(word: string, alphabet: string): Set<string> {
  const found = new Set<string>()
  for (let at = 0; at <= word.length; at++) {
    const [head, letter, rest] = [word.slice(0, at), word.charAt(at), word.slice(at + 1)]
    found.add(head + rest).add(head + rest.charAt(0) + letter + rest.slice(1))
    for (const other of alphabet) found.add(head + other + rest).add(head + other + letter + rest)
  }
  return found
}

/** Takes a folded word. Undefined for one that is not corrected. */
export function guessFor(word: string, typos: 1 | 2): Guess | undefined {
  const alphabet = ALPHABETS.find((letters) => [...word].every((each) => letters.includes(each)))
  if (!alphabet || word.length < SHORTEST[1]) return undefined
  const near = neighboursOf(word, alphabet)
  if (typos === 1 || word.length < SHORTEST[2])
    return { match: [...near].join(' OR '), fits: (other) => near.has(other) }

  // Words two typos away are too many to ask for. Their first half seldom has both.
  const head = word.slice(0, Math.max(Math.ceil(word.length / 2), SHORTEST_HEAD))
  const heads = [...neighboursOf(head, alphabet)].filter(
    (each) => each.length <= head.length || !each.startsWith(head),
  )
  const isHead = new Set(heads)
  return {
    match: heads.map((each) => `${each}*`).join(' OR '),
    fits: (other) =>
      Math.abs(other.length - word.length) <= 2 &&
      [-1, 0, 1].some((more) => isHead.has(other.slice(0, head.length + more))) &&
      !neighboursOf(other, alphabet).isDisjointFrom(near),
  }
}

/** Of the words that fit, the one that most of these texts have, as they write it. */
export function commonest({ fits }: Guess, texts: readonly string[]): string | undefined {
  const found = texts.flatMap(
    (text) => wordsIn(text).find((word) => fits(fold(word.text)))?.text ?? [],
  )
  const [spellings] = [...Map.groupBy(found, fold).values()].sort((a, b) => b.length - a.length)
  // A capital may only have begun a sentence.
  return spellings?.find((word) => word === word.toLowerCase()) ?? spellings?.[0]
}
