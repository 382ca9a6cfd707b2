import { replaceElisions } from '../url/elision.ts'
import type { Stemmer } from './stems.ts'
import { wordsIn, wordsOf } from './words.ts'

const MAX_CHARACTERS = 500
const MAX_PHRASES = 16
/** A shorter beginning would match a good part of the index. */
const SHORTEST_PREFIX = 3

export interface Phrase {
  /** Words that must follow one another: as they were typed, and with Wi-Fi as one. */
  spellings: string[][]
  /** Whether the last may go on: "lamp" finds "lamps". */
  open: boolean
  /** Where it is one word, these two also find the compound that it spells, and its other forms. */
  compound?: string
  stem?: string
}

function toPhrase(run: string, stem: Stemmer | undefined): Phrase {
  const isQuoted = run.startsWith('"')
  const words = wordsOf(run)
  const joined = Array.from(wordsIn(run), (word) => word.compounds[0] ?? word)
    .filter(({ from }, index, all) => all[index + 1]?.from !== from)
    .map(({ text }) => text)
  const compact = wordsOf(joined.join(' '))
  const last = words.at(-1) ?? ''
  return {
    spellings: compact.length > 0 && compact.length < words.length ? [words, compact] : [words],
    // Korean attaches its particles to words of one or two syllables.
    open: !isQuoted && (last.length >= SHORTEST_PREFIX || /\p{sc=Hang}/u.test(last)),
    ...(compact.length === 1 && {
      compound: compact[0],
      stem: isQuoted ? undefined : stem?.(joined.join('')),
    }),
  }
}

/** Reads whatever was typed. Each run between spaces or double quotes is a phrase that must occur. */
export const parseSearch = (typed: string, language: string, stem?: Stemmer): Phrase[] =>
  Array.from(typed.slice(0, MAX_CHARACTERS).matchAll(/"[^"]*"|[^\s"]+/g), ([run]) =>
    toPhrase(run.startsWith('"') ? run : replaceElisions(run, language, ''), stem),
  )
    .filter(({ spellings }) => spellings[0]?.length)
    .slice(0, MAX_PHRASES)
