/** "Did you mean": the words that are one slip of the finger away. The index says which of them the site has. */

import type { Phrase } from './query.ts'
import { fold, wordsIn } from './words.ts'

/** The lower-case letters of each script in which words are corrected, as `fold` leaves them. */
const ALPHABETS = [
  'abcdefghijklmnopqrstuvwxyz',
  'абвгдежзиклмнопрстуфхцчшщъыьэюяієґјљњћџђ',
  'αβγδεζηθικλμνξοπρστυφχψω',
]
const SHORTEST = 4
const LONGEST = 30
const MAX_WORDS = 4

/** With one letter left out, added or changed, or two swapped. */
function neighboursOf(word: string): Set<string> {
  const alphabet = ALPHABETS.find((letters) => [...word].every((each) => letters.includes(each)))
  const found = new Set<string>()
  if (!alphabet || word.length < SHORTEST || word.length > LONGEST) return found
  for (let at = 0; at <= word.length; at++) {
    const [head, rest] = [word.slice(0, at), word.slice(at + 1)]
    found.add(head + rest).add(head + rest.charAt(0) + word.charAt(at) + rest.slice(1))
    for (const letter of alphabet)
      found.add(head + letter + rest).add(head + letter + word.slice(at))
  }
  found.delete(word)
  return found
}

/** For each phrase, the words that it may have been meant for. None for a quoted one. */
export function alternativesOf(phrases: readonly Phrase[]): Set<string>[] {
  let left = MAX_WORDS
  return phrases.map(({ open, compound = '' }) => {
    const neighbours = neighboursOf(open && left > 0 ? compound : '')
    if (neighbours.size > 0) left--
    return neighbours
  })
}

/** Of some words, the one that most of these texts have, as they write it. */
export function commonest(
  words: ReadonlySet<string>,
  texts: readonly string[],
): string | undefined {
  const found = texts.flatMap(
    (text) => wordsIn(text).find((word) => words.has(fold(word.text)))?.text ?? [],
  )
  const [spellings] = [...Map.groupBy(found, fold).values()].sort((a, b) => b.length - a.length)
  // A capital may only have begun a sentence.
  return spellings?.find((word) => word === word.toLowerCase()) ?? spellings?.[0]
}
