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

/** The words of some text without spaces. Its compounds and stems go to `others`. */
function readRun(run: string, others: Set<string>, stem: Stemmer | undefined): string {
  const plain = PLAIN_WORD.exec(run)?.[1]
  if (plain) {
    if (stem) others.add(STEM + stem(plain))
    return plain.toLowerCase()
  }
  for (const word of wordsIn(run)) {
    for (const compound of word.compounds) others.add(COMPOUND + fold(compound.text))
    if (stem) for (const each of [word, ...word.compounds]) others.add(STEM + stem(each.text))
  }
  return spaced(wordsOf(run))
}

/** A text's words in order, and then its compounds and its stems, once each. */
export function tokensOf(text: string, stem?: Stemmer): string {
  const others = new Set<string>()
  // Nothing spans a space, and a text repeats most of its words, so each is read once.
  const seen = new Map<string, string>()
  const tokens: string[] = []
  for (const run of text.split(' ')) {
    let words = seen.get(run)
    if (words === undefined) {
      words = readRun(run, others, stem)
      seen.set(run, words)
    }
    if (words) tokens.push(words)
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
