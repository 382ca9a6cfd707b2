/** What the FTS5 table gets, and is asked for. It splits at ASCII's spaces and signs, and at nothing else. */

import type { Phrase } from './query.ts'
import type { Stemmer } from './stems.ts'
import { fold, wordsIn, wordsOf } from './words.ts'

/** No word has these, so a token that begins with one is part of no phrase. */
const COMPOUND = '‿'
const STEM = '≈'

const spaced = (words: readonly string[]): string =>
  words.join(' ').replaceAll('+', '＋').replaceAll('#', '＃').replaceAll('"', '')

/** One word of ASCII, perhaps before a stop. Most of a Latin text is such, and needs no folding. */
const PLAIN_WORD = /^([a-zA-Z\d]+)[.,:;!?]?$/

/** The tokens of some text without spaces. No word or compound spans a space. */
interface Run {
  words: string
  /** Its compounds and stems. */
  others: readonly string[]
}

function readRun(text: string, stem: Stemmer | undefined): Run {
  const plain = PLAIN_WORD.exec(text)?.[1]
  if (plain) return { words: plain.toLowerCase(), others: stem ? [STEM + stem(plain)] : [] }
  const others: string[] = []
  for (const word of wordsIn(text)) {
    for (const compound of word.compounds) others.push(COMPOUND + fold(compound.text))
    if (stem) for (const each of [word, ...word.compounds]) others.push(STEM + stem(each.text))
  }
  return { words: spaced(wordsOf(text)), others }
}

/** The runs that were read with one stemmer. The next text has mostly the same, above all the next save of a page. */
export type RunCache = Map<string, Run>

const MAX_CACHED = 10_000
/** A longer run is a slice of its text, and would keep all of that in memory. */
const MAX_CACHED_LENGTH = 12

/** A text's words in order, and then its compounds and its stems, once each. */
export function tokensOf(text: string, stem?: Stemmer, cache: RunCache = new Map()): string {
  const tokens: string[] = []
  const others = new Set<string>()
  for (const part of text.split(' ')) {
    let run = cache.get(part)
    if (!run) {
      run = readRun(part, stem)
      if (cache.size >= MAX_CACHED) cache.clear()
      if (part.length <= MAX_CACHED_LENGTH) cache.set(part, run)
    }
    if (run.words) tokens.push(run.words)
    for (const other of run.others) others.add(other)
  }
  others.delete(STEM)
  if (others.size > 0) tokens.push(spaced([...others]))
  return tokens.join(' ')
}

/** `whole` asks for the words themselves, `typed` also for what they begin, and `stemmed` also for their other forms. */
export function toMatch(
  phrases: readonly Phrase[],
  loadGraph: 'whole' | 'typed' | 'stemmed',
): string {
  const alternatives = ({ spellings, open, compound, stem }: Phrase): string[] => [
    ...[...spellings, ...(compound ? [[COMPOUND + compound]] : [])].map(
      (words) => `"${spaced(words)}"${open && loadGraph !== 'whole' ? '*' : ''}`,
    ),
    ...(stem && loadGraph === 'stemmed' ? [`"${STEM + stem}"`] : []),
  ]
  return phrases.map((phrase) => `(${alternatives(phrase).join(' OR ')})`).join(' AND ')
}
