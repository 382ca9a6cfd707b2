/** What the FTS5 table gets, and is asked for. It splits at ASCII's spaces and signs, and at nothing else. */

import { type Analyzer, otherSpellings, tailsOf } from './forms.ts'
import type { Phrase } from './query.ts'
import { fold, wordsIn, wordsOf } from './words.ts'

/** No word has these, so a token that begins with one is part of no phrase. */
const COMPOUND = '‿'
const STEM = '≈'
/** Written backwards, since the index finds only beginnings. */
const TAIL = '⇠'

const toTail = (text: string): string => TAIL + [...text].reverse().join('')

const spaced = (words: readonly string[]): string =>
  words.join(' ').replaceAll('+', '＋').replaceAll('#', '＃').replaceAll('"', '')

/** One word of ASCII, perhaps before a stop. Most of a Latin text is such, and needs no folding. */
const PLAIN_WORD = /^([a-zA-Z\d]+)[.,:;!?]?$/

/** The tokens of some text without spaces. No word or compound spans a space. */
interface Run {
  words: string
  /** Its compounds, stems and other forms. */
  others: readonly string[]
}

function readRun(text: string, analyzer: Analyzer): Run {
  const stemOf = (word: string): string[] => (analyzer.stem ? [STEM + analyzer.stem(word)] : [])
  const plain = PLAIN_WORD.exec(text)?.[1]
  if (plain)
    return {
      words: plain.toLowerCase(),
      others: [...stemOf(plain), ...tailsOf(plain, analyzer).map(toTail)],
    }
  const others: string[] = []
  for (const word of wordsIn(text)) {
    const spellings = otherSpellings(word).map(({ text }) => text)
    others.push(
      ...spellings.map((spelling) => COMPOUND + fold(spelling)),
      ...[word.text, ...spellings].flatMap(stemOf),
      ...tailsOf(word.text, analyzer).map(toTail),
    )
  }
  return { words: spaced(wordsOf(text)), others }
}

/** The runs that were read with one analyzer. The next text has mostly the same, above all the next save of a page. */
export type RunCache = Map<string, Run>

const MAX_CACHED = 10_000
/** A longer run is a slice of its text, and would keep all of that in memory. */
const MAX_CACHED_LENGTH = 12

/** A text's words in order, and then their other forms, once each. */
export function tokensOf(text: string, analyzer: Analyzer, cache: RunCache = new Map()): string {
  const tokens: string[] = []
  const others = new Set<string>()
  for (const part of text.split(' ')) {
    let run = cache.get(part)
    if (!run) {
      run = readRun(part, analyzer)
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

/** The words themselves; also what they begin; also their other forms; also the words that end with them. */
const CLOSENESS = ['whole', 'typed', 'stemmed', 'compounded'] as const
export type Closeness = (typeof CLOSENESS)[number]

export function toMatch(phrases: readonly Phrase[], closeness: Closeness): string {
  const takes = (level: Closeness): boolean =>
    CLOSENESS.indexOf(level) <= CLOSENESS.indexOf(closeness)
  const alternatives = ({ spellings, open, compound, stem, endings }: Phrase): string[] => [
    ...[...spellings, ...(compound ? [[COMPOUND + compound]] : [])].map(
      (words) => `"${spaced(words)}"${open && takes('typed') ? '*' : ''}`,
    ),
    ...(stem && takes('stemmed') ? [`"${STEM + stem}"`] : []),
    ...(takes('compounded') ? endings.map((ending) => `"${toTail(ending)}"*`) : []),
  ]
  return phrases.map((phrase) => `(${alternatives(phrase).join(' OR ')})`).join(' AND ')
}
