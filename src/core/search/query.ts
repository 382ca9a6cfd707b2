import { replaceElisions } from '../url/elision.ts'
import { type Analyzer, contractUmlauts, SHORTEST_PART, transliterate } from './forms.ts'
import type { Stemmer } from './stems.ts'
import { wordsIn, wordsOf } from './words.ts'

/**
 * Length of a search query. The rest is ignored.
 * @example A pasted article is searched by its first 500 characters.
 */
const MAX_CHARACTERS = 500
/**
 * Words and phrases in a search query. The rest are ignored.
 * @example In a query of 20 words, the last four do not count.
 */
const MAX_PHRASES = 16
/** A shorter beginning would match a good part of the index. */
const SHORTEST_PREFIX = 3

/** Phones type these by themselves. */
const QUOTES = /[“”„«»]/g

export interface Phrase {
  typed: string
  /** Words that must follow one another: as they were typed, with Wi-Fi as one, and with umlauts either way. */
  spellings: string[][]
  /** Whether the last may go on: "lamp" finds "lamps". */
  open: boolean
  /** Where it is one word, these two also find the compound that it spells, and its other forms. */
  compound?: string
  stem?: string
  /** What a longer word may end with, as Taschenuhr does. */
  endings: string[]
}

/** The index finds one word by its umlauts spelt out, and a run of words only without them. */
const otherSpelling = (run: string, words: readonly string[]): string | undefined =>
  transliterate(run) ?? (words.length > 1 ? contractUmlauts(run) : undefined)

function toPhrase(typed: string, run: string, stemOf: Stemmer | undefined): Phrase {
  const isQuoted = run.startsWith('"')
  const words = wordsOf(run)
  const joined = Array.from(wordsIn(run), (word) => word.compounds[0] ?? word)
    .filter(({ from }, index, all) => all[index + 1]?.from !== from)
    .map(({ text }) => text)
  const compact = wordsOf(joined.join(' '))
  const other = wordsOf(otherSpelling(run, words) ?? run)
  const last = words.at(-1) ?? ''
  const compound = compact.length === 1 ? compact[0] : undefined
  const stem = compound && !isQuoted ? stemOf?.(joined.join('')) : undefined
  const endings = isQuoted || words.length > 1 ? [] : [...new Set([last, stem ?? last])]
  return {
    typed,
    spellings: [
      words,
      ...(compact.length > 0 && compact.length < words.length ? [compact] : []),
      ...(String(other) === String(words) ? [] : [other]),
    ],
    // Korean attaches its particles to words of one or two syllables.
    open: !isQuoted && (last.length >= SHORTEST_PREFIX || /\p{sc=Hang}/u.test(last)),
    compound,
    stem,
    endings: endings.filter((ending) => ending.length >= SHORTEST_PART && !/[\d+#]/.test(ending)),
  }
}

/** Reads whatever was typed. Each run between spaces or double quotes is a phrase that must occur. */
export const parseSearch = (typed: string, { language, stem }: Analyzer): Phrase[] =>
  Array.from(
    typed
      .slice(0, MAX_CHARACTERS)
      .replace(QUOTES, '"')
      .matchAll(/"[^"]*"|[^\s"]+/g),
    ([run]) => toPhrase(run, run.startsWith('"') ? run : replaceElisions(run, language, ''), stem),
  )
    .filter(({ spellings }) => spellings[0]?.length)
    .slice(0, MAX_PHRASES)

/** For someone who has not finished: two letters match as a beginning too. One would match a good part of the index. */
export const whileTyping = (phrases: readonly Phrase[]): Phrase[] =>
  phrases.map((phrase) => ({
    ...phrase,
    open:
      phrase.open || (!phrase.typed.startsWith('"') && phrase.spellings[0]?.at(-1)?.length === 2),
  }))
