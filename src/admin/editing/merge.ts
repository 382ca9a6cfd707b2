/** A three-way merge of a page: by field, by block and by paragraph. */

import type { StoredBlock } from '../../core/schema/stored-blocks.ts'
import type { Stored } from '../../core/utils/json.ts'
import { isRecord, own, sameJson } from '../../core/utils/json.ts'
import { mergeBlocks } from './merge/blocks.ts'
import { mergeText } from './merge/text.ts'
import type { Side, Versions, Winner } from './merge/versions.ts'
import { CLASH, mapVersions, threeWay, winnerOf } from './merge/versions.ts'

const isText = (value: unknown): value is string => typeof value === 'string'

const isBlocks = (value: unknown): value is StoredBlock[] =>
  Array.isArray(value) &&
  value.every((block) => isText(block?.id) && isRecord(block.fields) && 'depth' in block)

const areAll = <T>(
  versions: Versions<unknown>,
  test: (value: unknown) => value is T,
): versions is Versions<T> => versions.every(test)

function mergeKeys(records: Versions<Stored>, winner: Winner): Stored {
  const entries = [...new Set(records.flatMap(Object.keys))].map((key) => {
    const values = mapVersions(records, (record) => own(record, key))
    return [key, mergeValue(values, winner)]
  })
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}

/** What says which fields a page or a block has. */
const kindOf = ({ type, template, version = 1 }: Stored): unknown => [type, template, version]

/** What one has typed was meant for the old kind's fields, so those go with the kind. */
function mergeAcrossKinds(records: Versions<Stored>, winner: Winner): Stored {
  const bodies = mapVersions(records, ({ type, template, version, fields }) => ({
    type,
    template,
    version,
    fields,
  }))
  const body = threeWay(bodies, winner, () => {
    const chosen = winnerOf(bodies, winner)
    if (chosen.template === bodies[0].template) return chosen
    // A field that the new template has too keeps the edits of both.
    const entries = Object.entries(Object(chosen.fields)).map(([name, value]) => {
      const values = mapVersions(bodies, ({ fields }) => own(Object(fields), name))
      return [name, values.includes(undefined) ? value : mergeValue(values, winner)]
    })
    return { ...chosen, fields: Object.fromEntries(entries) }
  })
  return mergeKeys(
    mapVersions(records, (record) => ({ ...record, ...body })),
    winner,
  )
}

function mergeValue(versions: Versions<unknown>, winner: Winner): unknown {
  return threeWay(versions, winner, () => {
    // A field that both have filled for the first time was empty.
    const [base, mine, theirs] = versions
    const filled: Versions<unknown> = [base ?? (isText(mine) ? '' : []), mine, theirs]
    if (areAll(filled, isText)) return mergeText(filled, winner)
    if (areAll(filled, isBlocks))
      return mergeBlocks(filled, winner, (blocks) => mergeValue(blocks, winner) as StoredBlock)
    if (!areAll(versions, isRecord)) return undefined
    const isOneKind = versions.every((each) => sameJson(kindOf(each), kindOf(versions[0])))
    return (isOneKind ? mergeKeys : mergeAcrossKinds)(versions, winner)
  })
}

/** Both sides' changes together. Undefined where both have changed the same thing, and neither is to win. */
export function merge<T>(base: T, mine: T, theirs: T, winner?: Side): T | undefined {
  try {
    return mergeValue([base, mine, theirs], winner) as T
  } catch (error) {
    if (error !== CLASH) throw error
    return undefined
  }
}
