import { commonest, guessFor } from '../search/corrections.ts'
import type { Phrase } from '../search/query.ts'
import { toMatch } from '../search/tokens.ts'
import type { Matches } from './source.ts'

/** Each is some hundred words to look up. */
const MAX_CORRECTED = 3
/** Of all of them. A letter is some fifty of those words, which cost D1 time but no row that could be metered. */
const MAX_LETTERS = 30

async function correctWithin(
  typos: 1 | 2,
  matches: Matches,
  phrases: readonly Phrase[],
  unknown: readonly Phrase[],
): Promise<string | undefined> {
  const guesses = new Map(unknown.map((phrase) => [phrase, guessFor(phrase.compound ?? '', typos)]))
  if (guesses.values().some((guess) => !guess)) return undefined
  const match = phrases
    .map((phrase) => `(${guesses.get(phrase)?.match ?? toMatch([phrase], 'compounded')})`)
    .join(' AND ')
  let texts = (await matches.sample(match)).map(({ title, body }) => `${title} ${body}`)
  const words: string[] = []
  for (const phrase of phrases) {
    const guess = guesses.get(phrase)
    const word = guess ? commonest(guess, texts) : phrase.typed
    if (word === undefined) return undefined
    // So that some page has all of the corrections together.
    if (guess) texts = texts.filter((text) => text.includes(word))
    words.push(word)
  }
  return words.join(' ')
}

/** For a search that finds nothing. Its words come from pages that the search could show, so it tells of no other. */
export async function correct(
  matches: Matches,
  phrases: readonly Phrase[],
): Promise<string | undefined> {
  const isKnown = await Promise.all(
    phrases.map((phrase) => phrases.length > 1 && matches.has(toMatch([phrase], 'compounded'))),
  )
  const unknown = phrases.filter((_, index) => !isKnown[index])
  if (unknown.length === 0 || unknown.length > MAX_CORRECTED || unknown.some(({ open }) => !open))
    return undefined
  if (unknown.map(({ compound }) => compound).join('').length > MAX_LETTERS) return undefined
  return (
    (await correctWithin(1, matches, phrases, unknown)) ??
    correctWithin(2, matches, phrases, unknown)
  )
}
