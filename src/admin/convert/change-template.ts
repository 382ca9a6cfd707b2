/** Gives a page another template, with as much of its content as that can hold. */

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
const takeApart = (flex: FieldDescription, block: StoredBlock): ReturnType<typeof carry> =>
  carry(blockTypeFor(flex, block)?.fields ?? [], [], block.fields, block)

/** A private block, and all under it, can only stay what it is. */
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
  return withOwners(blocks, isExposed).flatMap(([item, owner]) => {
    if (!owner) return item
    const { passages, ...carried } = takeApart(from, item)
    losses.push({ item }, ...asLosses(passages), ...carried.losses)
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
  return blocks.flatMap((item, index) => {
    while ((gone.at(-1) ?? -1) >= item.depth) gone.pop()
    const [old, same] = [blockTypeFor(from, item), blockTypeFor(to, item)]
    const placed = { ...item, depth: item.depth - gone.length }
    if (!old || sameJson(old.fields, same?.fields)) return placed
    const hasChildren = endOf(blocks, index) > index + 1
    if (same) {
      const retyped = changeType(placed, old, same, to, hasChildren)
      losses.push(...retyped.losses)
      return retyped.items
    }
    const { passages, ...carried } = takeApart(from, item)
    const [block] = textBlock(to, passages, carried.losses)
    losses.push({ item, ...(block && { aspect: 'type' as const }) }, ...carried.losses)
    if (block) return { ...placed, type: block.type, version: block.version, fields: block.fields }
    // Those under it move up a level, and stay hidden if it was.
    gone.push(item.depth)
    for (let at = index + 1; item.hidden && at < endOf(blocks, index); at++)
      blocks[at] = { ...(blocks[at] as StoredBlock), hidden: true }
    return []
  })
}

/** For a template that has no blocks. */
function flatten(stored: unknown, from: FieldDescription, losses: Loss[]): Passage[] {
  return withoutExposed(storedBlocks(stored), from, undefined, losses).flatMap((item) => {
    const { passages, ...carried } = takeApart(from, item)
    if (item.type !== textTypeOf(from)?.name)
      losses.push({ item, ...(passages.length > 0 && { aspect: 'type' as const }) })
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

  const flex = targets.find((field) => textTypeOf(field))
  // Everyone sees a teaser, and a shared field is the translations' too.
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
  const home = flex ?? field
  if (flex && passages.length > 0)
    values[flex.name] = [...textBlock(flex, passages, losses), ...storedBlocks(values[flex.name])]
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
    losses.flatMap(({ item, words, aspect }) => (words && !aspect ? item : [])),
  )
  const { name, version = 1 } = template
  return {
    content: { template: name, title, ...(version > 1 && { version }), fields: values },
    moves,
    losses: losses.filter(({ item, aspect }) => aspect !== 'type' || !bereft.has(item)),
  }
}
