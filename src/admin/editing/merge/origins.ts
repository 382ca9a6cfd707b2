/** A new block may be an old one that was cut and pasted, or a part that was split off one. */

import type { StoredBlock } from '../../../core/schema/stored-blocks.ts'
import { sameJson } from '../../../core/utils/json.ts'
import type { Blocks } from '../outline.ts'
import { editsOf, paragraphsOf } from './paragraphs.ts'
import type { NGrams } from './similarity.ts'
import { MIN_SIMILARITY, nGramsOf, similarity, without } from './similarity.ts'

/** The field of a block that is nothing but rich text. */
export function richTextOf(
  block: StoredBlock | undefined,
): [name: string, text: string] | undefined {
  const [[name = '', value] = [], another] = Object.entries(block?.fields ?? {})
  return !another && typeof value === 'string' && /^(?:<|$)/.test(value) ? [name, value] : undefined
}

function passagesOf(block: StoredBlock | undefined): string[] {
  const [, text] = richTextOf(block) ?? []
  return text ? paragraphsOf(text) : [JSON.stringify(Object.values(block?.fields ?? {}))]
}

/** The words of each passage that a block no longer has. One that was edited has lost only some. */
function lossesOf(old: StoredBlock, now: StoredBlock | undefined): NGrams[] {
  const passages = passagesOf(old)
  return editsOf(passages, passagesOf(now)).flatMap(({ from, to, paragraphs }) => {
    const left = nGramsOf(...paragraphs)
    return passages.slice(from, to).map((passage) => {
      const grams = nGramsOf(passage)
      return similarity(grams, left) > 0.5 ? without(grams, left) : grams
    })
  })
}

/** Each block that only `side` has, with the block of the base that has lost its words, if any has. */
export function originsIn(
  base: Blocks,
  side: Blocks,
  other: Blocks,
): Map<StoredBlock, StoredBlock> {
  const known = new Set([...base, ...other].map(({ id }) => id))
  const current = new Map(side.map((block) => [block.id, block]))
  const losses = base
    .filter(({ id, fields }) => !sameJson(fields, current.get(id)?.fields))
    .flatMap((source) => lossesOf(source, current.get(source.id)).map((lost) => ({ source, lost })))

  const origins = new Map<StoredBlock, StoredBlock>()
  for (const block of side.filter(({ id }) => !known.has(id))) {
    let best = MIN_SIMILARITY
    for (const own of passagesOf(block).map((passage) => nGramsOf(passage)))
      for (const { source, lost } of losses) {
        const score = similarity(own, lost)
        if (score <= best) continue
        best = score
        origins.set(block, source)
      }
  }
  return origins
}
