import { wordsOf } from './words.ts'

const MOST_CHARACTERS = 500
const MOST_PHRASES = 16
/** A shorter beginning would match a good part of the index. */
const SHORTEST_PREFIX = 3

/** Words that must follow one another. With `open`, the last may go on: "lamp" finds "lamps". */
export interface Phrase {
  words: string[]
  open: boolean
}

/** Reads whatever was typed. Each run between spaces or double quotes is a phrase that must occur. */
export function parseSearch(typed: string): Phrase[] {
  return Array.from(typed.slice(0, MOST_CHARACTERS).matchAll(/"[^"]*"|[^\s"]+/g), ([run]) => {
    const words = wordsOf(run)
    const last = words.at(-1) ?? ''
    // Korean attaches its particles to words of one or two syllables.
    const isLong = last.length >= SHORTEST_PREFIX || /\p{sc=Hang}/u.test(last)
    return { words, open: isLong && !run.startsWith('"') }
  })
    .filter(({ words }) => words.length > 0)
    .slice(0, MOST_PHRASES)
}

/** In FTS5's syntax. Words hold only letters and digits, so quoting them is enough. */
export const toMatch = (phrases: readonly Phrase[]): string =>
  phrases.map(({ words, open }) => `"${words.join(' ')}"${open ? '*' : ''}`).join(' ')
