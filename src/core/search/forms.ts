/** The other ways in which a word can be found: by its stem, with its umlauts spelt out, and by its last part. */

import type { Stemmer } from './stems.ts'
import { fold, type Word } from './words.ts'

/** How the words of one text are read. */
export interface Analyzer {
  language: string
  stem?: Stemmer
}

const UMLAUTS: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', Ä: 'Ae', Ö: 'Oe', Ü: 'Ue' }

/** `Schuessel` for Schüssel. Undefined for a text without an umlaut. */
export const transliterate = (text: string): string | undefined =>
  /[äöü]|\u0308/i.test(text)
    ? text.normalize().replace(/[äöü]/gi, (letter) => UMLAUTS[letter] as string)
    : undefined

/** The other way round, folded. The `ue` of neue, Bauer and Quelle is no umlaut. */
export const contractUmlauts = (text: string): string => text.replace(/(?<![aeq])([aou])e/gi, '$1')

/** The compounds that end with a word, such as WiFi, and each of these and the word with its umlauts spelt out. */
export const otherSpellings = (word: Word): Word['compounds'] => [
  ...word.compounds,
  ...[word, ...word.compounds].flatMap(({ text, from, to }) => {
    const spelt = transliterate(text)
    return spelt ? [{ text: spelt, from, to }] : []
  }),
]

/** They join words, and do not write their nouns with a capital. */
const JOINS_IN_LOWER_CASE = /^(?:af|da|et|fi|fo|fy|hu|is|nb|nl|nn|no|sv)\b/
/** Of each of a compound's two parts. */
export const SHORTEST_PART = 3

/**
 * What may end with a word of its own, as Taschenuhr does with Uhr: the word and its stem, folded, without
 * their first letters. In German, only a noun counts, or "Tisch" would find "praktisch".
 */
export function tailsOf(word: string, { language, stem }: Analyzer): string[] {
  if (word.length < 2 * SHORTEST_PART) return []
  const joinsAny = JOINS_IN_LOWER_CASE.test(language)
  if (!joinsAny && word.charAt(0) === word.charAt(0).toLowerCase()) return []
  // Elsewhere a word's own end is mostly its inflection: "Measuring" is no ring.
  const takesWord = !stem || joinsAny || language.startsWith('de')
  const forms = [word, transliterate(word)].flatMap((each) =>
    each ? [stem?.(each), takesWord && fold(each)] : [],
  )
  return [...new Set(forms)].flatMap((form) =>
    form && form.length >= 2 * SHORTEST_PART && !/\d/.test(form) ? form.slice(SHORTEST_PART) : [],
  )
}
