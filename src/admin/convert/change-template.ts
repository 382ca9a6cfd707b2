/** Returns a page another template, with as much of its content as that can hold. */

import type { Content } from '../../core/protocol/pages.ts'
import type { FieldDescription, TemplateDescription } from '../../core/schema/describe.ts'
import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import { storedBlocks, withOwners } from '../../core/schema/stored-blocks.ts'
import { isEmpty, own, sameJson } from '../../core/utils/json.ts'
import { blockTypeFor } from '../editing/blocks.ts'
import { textTypeOf } from '../editing/formats.ts'
import type { Blocks } from '../editing/outline.ts'
import { endOf, levelled, withNewIds } from '../editing/outline.ts'
import type { Loss, Passage } from './carry.ts'
import { asLosses, carry, pour, roomiest } from './carry.ts'
import { changeType, textBlock } from './change-type.ts'

export interface Move {
  from: FieldDescription
  to: FieldDescription
}

export interface Retemplated {
  content: Content
  /** The fields whose content goes to one of another name. */
  moves: Move[]
  losses: Loss[]
}

const isBlocks = ({ type }: FieldDescription): boolean => type === 'flex'

/** With no fields to go to, all of a block's content comes back as passages and losses. */
const takeApart = (blocksField: FieldDescription, block: StoredBlock): ReturnType<typeof carry> =>
  carry(blockTypeFor(blocksField, block)?.fields ?? [], [], block.fields, block)

/** A protected block, and all under it, can only stay what it is. */
function withoutExposed(
  blocks: Blocks,
  from: FieldDescription,
  to: FieldDescription | undefined,
  losses: Loss[],
): StoredBlock[] {
  const isExposed = (block: StoredBlock): boolean => {
    const [old, fresh] = [blockTypeFor(from, block), to && blockTypeFor(to, block)]
    if (!to && block.hidden) return true
    return old ? old.private && !fresh?.private : from.name !== to?.name
  }
  return withOwners(blocks, isExposed).flatMap(([block, owner]) => {
    if (!owner) return block
    const { passages, ...carried } = takeApart(from, block)
    losses.push({ block }, ...asLosses(passages), ...carried.losses)
    return []
  })
}

function carryBlocks(
  stored: unknown,
  from: FieldDescription,
  to: FieldDescription,
  losses: Loss[],
): Blocks {
  const blocks = withoutExposed(levelled(storedBlocks(stored)), from, to, losses)
  const gone: number[] = []
  return blocks.flatMap((block, index) => {
    while ((gone.at(-1) ?? -1) >= block.depth) gone.pop()
    const [old, same] = [blockTypeFor(from, block), blockTypeFor(to, block)]
    const placed = { ...block, depth: block.depth - gone.length }
    if (!old || sameJson(old.fields, same?.fields)) return placed
    const hasChildren = endOf(blocks, index) > index + 1
    if (same) {
      const retyped = changeType(placed, old, same, to, hasChildren)
      losses.push(...retyped.losses)
      return retyped.blocks
    }
    const { passages, ...carried } = takeApart(from, block)
    const [text] = textBlock(to, passages, carried.losses)
    losses.push({ block, ...(text && { aspect: 'type' as const }) }, ...carried.losses)
    if (text) return { ...placed, type: text.type, version: text.version, fields: text.fields }
    // Those under it move up a level, and stay hidden if it was.
    gone.push(block.depth)
    for (let at = index + 1; block.hidden && at < endOf(blocks, index); at++)
      blocks[at] = { ...(blocks[at] as StoredBlock), hidden: true }
    return []
  })
}

/** For a template that has no blocks. */
function flatten(stored: unknown, from: FieldDescription, losses: Loss[]): Passage[] {
  return withoutExposed(storedBlocks(stored), from, undefined, losses).flatMap((block) => {
    const { passages, ...carried } = takeApart(from, block)
    if (block.type !== textTypeOf(from)?.name)
      losses.push({ block, ...(passages.length > 0 && { aspect: 'type' as const }) })
    losses.push(...carried.losses)
    return passages
  })
}

export function changeTemplate(
  { title, fields: stored }: Content,
  declared: readonly FieldDescription[] | undefined,
  template: TemplateDescription,
): Retemplated {
  const targets = template.fields.filter(isBlocks)
  // Of a template that is gone, lists of blocks are taken to be like the new one's.
  const from =
    declared ??
    Object.keys(stored).flatMap((name) =>
      storedBlocks(stored[name]).length > 0 ? { ...targets[0], name, type: 'flex' } : [],
    )
  const sources = from.filter(isBlocks)
  const others = Object.entries(stored).filter(
    ([name]) => !sources.some((each) => each.name === name),
  )
  const plain = template.fields.filter((field) => !isBlocks(field))
  const carried = carry(
    from.filter((field) => !isBlocks(field)),
    plain,
    Object.fromEntries(others),
  )
  const { values, losses } = carried
  const moves: Move[] = []
  const homeless = carried.passages.map((passage) => ({
    passage,
    from: passage.source.field as FieldDescription,
  }))

  for (const source of sources.filter(({ name }) => !isEmpty(own(stored, name)))) {
    const target =
      targets.find(({ name }) => name === source.name) ??
      targets.find(({ name }) => isEmpty(own(stored, name)) && isEmpty(own(values, name))) ??
      targets[0]
    if (!target) {
      homeless.push(
        ...flatten(stored[source.name], source, losses).map((passage) => ({
          passage,
          from: source,
        })),
      )
      continue
    }
    const [earlier, blocks] = [
      storedBlocks(values[target.name]),
      carryBlocks(stored[source.name], source, target, losses),
    ]
    values[target.name] = [...earlier, ...(earlier.length > 0 ? withNewIds(blocks) : blocks)]
    if (target.name !== source.name) moves.push({ from: source, to: target })
  }

  const blocksField = targets.find((field) => textTypeOf(field))
  // Everyone sees a public field, and a shared field is the translations' too.
  const field = roomiest(
    plain.filter(
      (each) =>
        each.type !== 'text' &&
        !each.shared &&
        (!each.teaser || homeless.every(({ from }) => from.teaser)),
    ),
    values,
  )
  const passages = homeless.map(({ passage }) => passage)
  const home = blocksField ?? field
  if (blocksField && passages.length > 0)
    values[blocksField.name] = [
      ...textBlock(blocksField, passages, losses),
      ...storedBlocks(values[blocksField.name]),
    ]
  else losses.push(...asLosses(field ? pour(passages, field, carried, true) : passages))
  if (home && !isEmpty(values[home.name]))
    moves.push(
      ...Array.from(new Set(homeless.map(({ from }) => from)), (from) => ({ from, to: home })),
    )

  const namesakes = from.flatMap((old) =>
    template.fields.flatMap((to) => (to.name === old.name ? { from: old, to } : [])),
  )
  for (const { from, to } of [...namesakes, ...moves])
    if (
      to.teaser &&
      !from.teaser &&
      !isEmpty(own(stored, from.name)) &&
      !isEmpty(own(values, to.name))
    )
      losses.push({ field: from, aspect: 'teaser' })

  // Whether a block's words stay is known only once they have found a place, or none.
  const bereft = new Set(
    losses.flatMap(({ block, words, aspect }) => (words && !aspect ? block : [])),
  )
  const { name, version = 1 } = template
  return {
    content: { template: name, title, ...(version > 1 && { version }), fields: values },
    moves,
    losses: losses.filter(({ block, aspect }) => aspect !== 'type' || !bereft.has(block)),
  }
}
