/** To a diff, a moved paragraph is one removed and one new, and the other's edit would stay behind. */

import { editsOf, isCell } from './paragraphs.ts'
import { MIN_SIMILARITY, nGramsOf, similarity } from './similarity.ts'
import type { Versions, Winner } from './versions.ts'
import { threeWay } from './versions.ts'

/** Each as its paragraphs, and in the same order in all versions. */
type Texts = readonly (readonly string[])[]

/** What one side has done to a paragraph. */
interface Change {
  /** What it has become. */
  paragraphs: readonly string[]
  movedTo?: Position
}

interface Position {
  text: number
  after: string | undefined
}

function findParagraph(paragraph: string, texts: Texts): Position | undefined {
  const text = texts.findIndex((each) => each.includes(paragraph))
  const paragraphs = texts[text]
  return paragraphs && { text, after: paragraphs[paragraphs.indexOf(paragraph) - 1] }
}

/** How one side's texts differ from the base's. */
class Changes {
  /** What stands in the place of each paragraph that has not stayed as and where it was. */
  readonly replaced = new Map<string, readonly string[]>()
  readonly #added: string[] = []
  readonly #texts: Texts

  constructor(base: Texts, side: Texts) {
    this.#texts = side
    for (const [index, old] of base.entries())
      for (const { from, to, paragraphs } of editsOf(old, side[index] ?? [])) {
        if (to === from) this.#added.push(...paragraphs)
        if (to === from + 1) this.replaced.set(old[from] as string, paragraphs)
      }
  }

  of(paragraph: string): Change {
    const paragraphs = this.replaced.get(paragraph) ?? []
    const grams = nGramsOf(paragraph)
    const isAlike = (other: string): boolean => similarity(grams, nGramsOf(other)) > MIN_SIMILARITY
    const isEdited = paragraphs.length === 0 && !findParagraph(paragraph, this.#texts)
    const moved = (isEdited && this.#added.find(isAlike)) || paragraph
    const movedTo = findParagraph(moved, this.#texts)
    return movedTo ? { paragraphs: [moved], movedTo } : { paragraphs }
  }
}

const replace = (texts: Texts, paragraph: string | undefined, others: readonly string[]): Texts =>
  texts.map((text) => text.flatMap((each) => (each === paragraph ? others : each)))

/** Where one has moved a paragraph that the other has changed, reconciles it, so that only one has changed it. */
export function followMoves(versions: Versions<Texts>, winner: Winner): Versions<Texts> {
  let [base, mine, theirs] = versions
  const [ours, others] = [new Changes(base, mine), new Changes(base, theirs)]
  // A text of one line is a value, such as a title or a choice.
  const all = base.filter(({ length }) => length > 1).flat()
  for (const [paragraph, { length }] of Map.groupBy(all, String)) {
    const isDistinct = length === 1 && !isCell(paragraph) && paragraph.trim()
    if (!isDistinct || !ours.replaced.has(paragraph) || !others.replaced.has(paragraph)) continue
    const [own, other] = [ours.of(paragraph), others.of(paragraph)]
    const [mover, stayer] = own.movedTo ? [own, other] : [other, own]
    if (!mover.movedTo) continue

    const was = findParagraph(paragraph, base)
    // A paragraph that was taken out of a text is not removed with that text, unasked.
    const isRescued = stayer.paragraphs.length === 0 && mover.movedTo.text !== was?.text
    const position =
      stayer.movedTo || isRescued
        ? threeWay([was, own.movedTo, other.movedTo], winner)
        : mover.movedTo
    const words = isRescued
      ? mover.paragraphs
      : threeWay([[paragraph], own.paragraphs, other.paragraphs], winner)
    const settled = (texts: Texts, { movedTo, paragraphs }: Change): Texts =>
      movedTo ? replace(texts, paragraphs[0], movedTo === position ? words : []) : texts
    base = replace(base, paragraph, stayer.movedTo ? [] : stayer.paragraphs)
    mine = settled(mine, own)
    theirs = settled(theirs, other)
  }
  return [base, mine, theirs]
}
