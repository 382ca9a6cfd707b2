import { type Html, html } from '../html/html.ts'
import { type Analyzer, otherSpellings, tailsOf } from './forms.ts'
import type { Phrase } from './query.ts'
import { fold, wordsIn } from './words.ts'

const LENGTH = 200
const LEAD = 60

type Span = [from: number, to: number]

const fits = (
  found: string | undefined,
  wanted: string | undefined,
  isOpen: boolean,
): boolean | undefined =>
  wanted !== undefined && (isOpen ? found?.startsWith(wanted) : found === wanted)

/** The places in a text at which a phrase stands, in the order of their ends. */
function* spansIn(
  text: string,
  phrases: readonly Phrase[],
  analyzer: Analyzer,
): Generator<Span, undefined> {
  const longest = Math.max(...phrases.map(({ spellings }) => spellings[0]?.length ?? 0))
  const hasStems = phrases.some((phrase) => phrase.stem)
  const hasEndings = phrases.some(({ endings }) => endings.length > 0)
  const recent: { word: string; at: number }[] = []
  for (const word of wordsIn(text)) {
    const folded = fold(word.text)
    if (!folded) continue
    if (recent.push({ word: folded, at: word.from }) > longest) recent.shift()
    const forms = [word, ...otherSpellings(word)].map(({ text, from }, index) => ({
      from,
      folded: index === 0 ? folded : fold(text),
      stem: hasStems && analyzer.stem?.(text),
    }))
    const tails = hasEndings ? tailsOf(word.text, analyzer) : []
    for (const phrase of phrases) {
      const words = phrase.spellings.find((words) =>
        words.every((wanted, index) =>
          fits(
            recent[recent.length - words.length + index]?.word,
            wanted,
            phrase.open && index === words.length - 1,
          ),
        ),
      )
      const form = forms.find(
        ({ folded, stem }) =>
          fits(folded, phrase.compound, phrase.open) || (stem && stem === phrase.stem),
      )
      const endsSo = tails.some((tail) => phrase.endings.some((ending) => tail.endsWith(ending)))
      const from = words
        ? recent.at(-words.length)?.at
        : (form ?? (endsSo ? word : undefined))?.from
      if (from !== undefined) yield [from, word.to]
    }
  }
}

/** The text, escaped, with `<mark>` around the phrases. */
export function highlight(text: string, phrases: readonly Phrase[], analyzer: Analyzer): Html {
  const spans: Span[] = []
  for (const [from, to] of spansIn(text, phrases, analyzer)) {
    // A phrase can begin before those that ended earlier.
    let start = from
    while ((spans.at(-1)?.[1] ?? 0) > start) start = Math.min(start, (spans.pop() as Span)[0])
    spans.push([start, to])
  }
  const parts = spans.map(
    ([from, to], index) =>
      html`${text.slice(spans[index - 1]?.[1], from)}<mark>${text.slice(from, to)}</mark>`,
  )
  return html`${parts}${text.slice(spans.at(-1)?.[1])}`
}

/** A few lines around the first phrase, cut at spaces where there are any. */
export function excerpt(text: string, phrases: readonly Phrase[], analyzer: Analyzer): Html {
  const [at = 0, end = 0] = spansIn(text, phrases, analyzer).next().value ?? []
  const from = Math.max(at - LEAD, 0)
  const to = Math.max(from + LENGTH, end)
  let before = text.slice(from, at)
  let after = text.slice(end, to)
  if (from > 0) before = before.replace(/^(?:\S{0,20} |\p{Cs})?/u, '…')
  if (to < text.length) after = after.replace(/(?: \S{0,20}|\p{Cs})?$/u, '…')
  return highlight(before + text.slice(at, end) + after, phrases, analyzer)
}
