import { type Html, html } from '../html/html.ts'
import type { Phrase } from './query.ts'
import { fold, WORD } from './words.ts'

const LENGTH = 200
const LEAD = 60

type Span = [from: number, to: number]

/** The places in a text at which a phrase stands, in the order of their ends. */
function* spansIn(text: string, phrases: readonly Phrase[]): Generator<Span, undefined> {
  const longest = Math.max(...phrases.map(({ words }) => words.length))
  const recent: { word: string; at: number }[] = []
  for (const match of text.matchAll(WORD)) {
    if (recent.push({ word: fold(match[0]), at: match.index }) > longest) recent.shift()
    for (const { words, open } of phrases) {
      const fits = (word: string, index: number): boolean | undefined => {
        const found = recent.at(index - words.length)?.word
        return open && index === words.length - 1 ? found?.startsWith(word) : found === word
      }
      if (words.every(fits))
        yield [recent.at(-words.length)?.at ?? 0, match.index + match[0].length]
    }
  }
}

/** The text, escaped, with `<mark>` around the phrases. */
export function highlight(text: string, phrases: readonly Phrase[]): Html {
  const parts: Html[] = []
  let done = 0
  for (const [from, to] of spansIn(text, phrases)) {
    if (to <= done) continue
    parts.push(
      html`${text.slice(done, Math.max(from, done))}<mark>${text.slice(Math.max(from, done), to)}</mark>`,
    )
    done = to
  }
  return html`${parts}${text.slice(done)}`
}

/** A few lines around the first phrase, cut at spaces where there are any. */
export function excerpt(text: string, phrases: readonly Phrase[]): Html {
  const [at = 0, end = 0] = spansIn(text, phrases).next().value ?? []
  const from = Math.max(at - LEAD, 0)
  const to = Math.max(from + LENGTH, end)
  let before = text.slice(from, at)
  let after = text.slice(end, to)
  if (from > 0) before = before.replace(/^(?:\S{0,20} |\p{Cs})?/u, '…')
  if (to < text.length) after = after.replace(/(?: \S{0,20}|\p{Cs})?$/u, '…')
  return highlight(before + text.slice(at, end) + after, phrases)
}
