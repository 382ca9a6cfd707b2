import type { JSX } from 'preact'
import type { Content } from '../../core/protocol/pages.ts'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { type StoredBlock, storedBlocks } from '../../core/schema/stored-blocks.ts'
import { own, type Stored, sameJson } from '../../core/utils/json.ts'
import { labelOf, templateNamed } from '../state/site.ts'
import { blockTypeFor } from './blocks.ts'
import { summaryOf, valueText } from './describe.ts'

type Difference = [label: string, before: string, after: string]

function ofValues(
  prefix: string,
  declared: readonly FieldDescription[],
  before: Stored,
  after: Stored,
): Difference[] {
  return Object.keys({ ...before, ...after }).flatMap((name): Difference[] => {
    const field = declared.find((each) => each.name === name)
    const [old, fresh] = [own(before, name), own(after, name)]
    if (sameJson(old ?? null, fresh ?? null)) return []
    if (field?.type === 'flex') return ofBlocks(field, storedBlocks(old), storedBlocks(fresh))
    const label = prefix + (field ? labelOf(field) : name)
    const [from, to] = [valueText(field, old), valueText(field, fresh)]
    // Such as a change of formatting alone, which shows only in what is stored.
    return [
      from === to
        ? [label, JSON.stringify(old) ?? '', JSON.stringify(fresh) ?? '']
        : [label, from, to],
    ]
  })
}

function ofBlocks(
  blocksField: FieldDescription,
  before: readonly StoredBlock[],
  after: readonly StoredBlock[],
): Difference[] {
  const [old, fresh] = [before, after].map(
    (blocks) => new Map(blocks.map((block) => [block.id, block])),
  ) as [Map<string, StoredBlock>, Map<string, StoredBlock>]
  const line = (block: StoredBlock): string =>
    Object.values(summaryOf(blocksField, block)).join(' ').slice(0, 300)
  const order = (blocks: readonly StoredBlock[], others: Map<string, StoredBlock>): string[] =>
    blocks.flatMap(({ id }) => (others.has(id) ? id : []))
  const [oldOrder, freshOrder] = [order(before, fresh), order(after, old)]

  const changes = after.flatMap((block): Difference[] => {
    const was = old.get(block.id)
    if (!was) return [['Block added', '', line(block)]]
    if (was.type !== block.type) return [['Type changed', line(was), line(block)]]
    const name = summaryOf(blocksField, block).text
    const state = ({ depth, hidden }: StoredBlock): string =>
      `Level ${depth + 1}${hidden ? ', hidden' : ''}`
    const placed: Difference[] =
      state(was) === state(block) ? [] : [[line(block), state(was), state(block)]]
    return [
      ...placed,
      ...ofValues(
        `${name}: `,
        blockTypeFor(blocksField, block)?.fields ?? [],
        was.fields,
        block.fields,
      ),
    ]
  })
  return [
    ...before.flatMap((block): Difference[] =>
      fresh.has(block.id) ? [] : [['Block removed', line(block), '']],
    ),
    ...changes,
    ...(sameJson(oldOrder, freshOrder)
      ? []
      : [[labelOf(blocksField), '', 'Blocks are in another order'] as Difference]),
  ]
}

/** Marks the words between what two texts begin and end with alike. */
function Change({ before, after }: { before: string; after: string }): JSX.Element {
  const [old, fresh] = [before, after].map((text) => text.split(/(?<=\s)|(?=\s)/)) as [
    string[],
    string[],
  ]
  const shortest = Math.min(old.length, fresh.length)
  let lead = 0
  while (lead < shortest && old[lead] === fresh[lead]) lead++
  let tail = 0
  while (lead + tail < shortest && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++
  const middle = (words: string[]): string => words.slice(lead, words.length - tail).join('')
  return (
    <dd>
      {old
        .slice(0, lead)
        .join('')
        .replace(/^.+(.{80})$/s, '…$1')}
      {middle(old) && <del>{middle(old)}</del>}
      {middle(fresh) && <ins>{middle(fresh)}</ins>}
      {old
        .slice(old.length - tail)
        .join('')
        .replace(/^(.{80}).+$/s, '$1…')}
    </dd>
  )
}

export function Differences({
  before,
  after,
  labels,
}: {
  before: Content
  after: Content
  /** Other words for the usual labels, where the one is not older than the other. */
  labels?: Readonly<Record<string, string>>
}): JSX.Element {
  const differences = [
    ...ofValues(
      '',
      [],
      { Title: before.title, Template: before.template },
      { Title: after.title, Template: after.template },
    ),
    ...ofValues('', templateNamed(after.template)?.fields ?? [], before.fields, after.fields),
  ]
  if (differences.length === 0) return <p class="empty">No differences in content.</p>
  return (
    <dl class="differences" tabIndex={0}>
      {differences.map(([label, from, to]) => (
        <div key={label + from + to}>
          <dt>{own(labels, label) ?? label}</dt>
          <Change before={from} after={to} />
        </div>
      ))}
    </dl>
  )
}
