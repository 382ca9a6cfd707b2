import * as v from 'valibot'
import type { Scope } from '../content/graph.ts'
import { toHtml } from '../html/html.ts'
import { defineLazy } from '../utils/define-lazy.ts'
import { isRecord, own, type Stored } from '../utils/json.ts'
import type { BlockType } from './block-type.ts'
import {
  checkFields,
  defaultIn,
  type Field,
  type Fields,
  readField,
  withSettings,
} from './field.ts'
import type { Language } from './languages.ts'
import { entryFor } from './languages.ts'
import type { Setup } from './setup.ts'
import type { Site } from './site.ts'
import type { StoredBlock } from './stored-blocks.ts'
import { parseSummary } from './summary.ts'
import { Validation } from './validation.ts'

/** One field of a block, as a site has resolved it. @hidden */
export interface Slot {
  /** What the block type calls it. */
  name: string
  storedAs: string
  field: Field
  /** The field's value among a block's stored ones. */
  read(fields: Stored, scope: Scope): unknown
  /** The block type's own, a site-wide field by the same name, or one that the blocks field maps it to. */
  source: 'virtual' | 'site' | 'mapped'
}

/** A block type within one blocks field of one site. */
export interface BoundBlockType {
  type: BlockType
  /** These three are the type's, at hand in one shape: types differ in theirs, which slows each look at them. */
  version: number
  render: BlockType['render']
  isProtected: boolean
  /** Whether it does more than render: it is protected, loads something or has assets. */
  isNotable: boolean
  slots: Slot[]
  /** By the names that they are stored under. */
  fields: Fields
  /** Whether any field is stored under another name than its own. */
  isMapped: boolean
  /** These two by language code. */
  settings: Readonly<Record<string, Stored>>
  assets: Readonly<Record<string, string[]>>
}

/** The block type keeps its own type and options, and the site field adds its settings and its checks. */
function mapped(field: Field, target: Field): Field {
  const isChoice = field.selectable === 'keys'
  const { options: _options, default: fallback, ...shared } = target.settings as Stored
  const merged = withSettings(field, {
    ...shared,
    ...(!isChoice && { default: fallback }),
    ...field.settings,
  })
  return isChoice ? merged : { ...merged, schema: v.pipe(merged.schema, target.schema) }
}

function slotOf(name: string, storedAs: string, field: Field, source: Slot['source']): Slot {
  const {
    read: readValue,
    settings: { default: fallback, translations },
  } = field
  // Only a name such as `constructor`, or a default by language, needs the slower way.
  const read: Slot['read'] =
    storedAs in Object.prototype || translations
      ? (fields, scope) => readField(field, own(fields, storedAs), scope)
      : (fields, scope) => readValue(fields[storedAs] ?? fallback, scope)
  return { name, storedAs, field, source, read }
}

/** A site replaces a default that visitors read, such as a button's text, as it does a setting. */
function withSiteMessages(field: Field, given: unknown, site: Site): Field {
  const { settings } = field
  if (given === undefined || !settings.translations) return field
  const translations = site.languages.all.map((language) => [
    language.code,
    givenIn(field, given, language, site) ?? defaultIn(settings, language.code),
  ])
  return withSettings(field, {
    ...settings,
    default: translations[0]?.[1],
    translations: Object.fromEntries(translations),
  })
}

function toSlot(type: BlockType, name: string, mapping: string | undefined, setup: Setup): Slot {
  const owner = `The block "${type.name}"`
  const declared = type.fields[name] as Field
  const field = withSiteMessages(
    declared.bind?.(setup, name, owner) ?? declared,
    own(setup.settingsFor(type.name), name),
    setup.site,
  )
  if (declared.type === 'site' || mapping === undefined) {
    return slotOf(name, name, field, declared.type === 'site' ? 'site' : 'virtual')
  }
  const target = setup.siteField(mapping)
  if (target?.type !== field.type) {
    throw new TypeError(
      `${owner} has its ${field.type} field "${name}" mapped to "${mapping}", ` +
        `${target ? `whose type is ${target.type}` : 'which the site lacks'}. ` +
        `Map it to a ${field.type} field in createWorker({ fields }), or take the mapping out.`,
    )
  }
  return slotOf(name, mapping, mapped(field, target), 'mapped')
}

/** A text can be given by language. One that the site lacks is the block type's own, or else that of the default language. */
function givenIn(
  field: Field | undefined,
  given: unknown,
  { code }: Language,
  { languages }: Site,
): unknown {
  if (!isRecord(given) || !['text', 'prose', 'markup'].includes(field?.selectable ?? ''))
    return given
  const hasOwn = code.startsWith('en') || entryFor(field?.settings.translations, code) !== undefined
  return entryFor(given, code) ?? (hasOwn ? undefined : entryFor(given, languages.default.code))
}

function settingsFor(type: BlockType, setup: Setup, language: Language): Stored {
  const fields = type.settings ?? {}
  const given = Object.entries(setup.settingsFor(type.name))
    .filter(
      ([name]) => Object.hasOwn(fields, name) || !own(type.fields, name)?.settings.translations,
    )
    .map(([name, value]) => [name, givenIn(own(fields, name), value, language, setup.site)])
  const validation = new Validation()
  const stored = checkFields(fields, Object.fromEntries(given), undefined, validation)
  const [issue] = validation.issues
  if (issue) {
    throw new TypeError(
      `The block "${type.name}" has a bad setting "${issue.path}". ${issue.message}. Fix it in createWorker({ settings }).`,
    )
  }
  const scope = { reference: () => undefined, language }
  const values: Stored = {}
  for (const [name, field] of Object.entries(fields)) {
    const read = (): unknown => readField(field, stored[name], scope)
    // Reading rich text compiles a large expression, which each isolate would pay for as it starts.
    if (field.selectable === 'markup') defineLazy(values, name, read)
    else values[name] = read()
  }
  return values
}

export function bindBlockType(
  type: BlockType,
  map: Readonly<Record<string, string>>,
  setup: Setup,
): BoundBlockType {
  const slots = Object.keys(type.fields).map((name) =>
    toSlot(type, name, own(map, `${type.name}.${name}`) ?? own(map, name), setup),
  )
  const twice = slots.find(
    (slot) => slots.find(({ storedAs }) => storedAs === slot.storedAs) !== slot,
  )
  if (twice)
    throw new TypeError(
      `The block "${type.name}" would store two fields as "${twice.storedAs}". Change the blocks field's map.`,
    )
  const stray = parseSummary(type.summary).names.find((name) => !Object.hasOwn(type.fields, name))
  if (stray)
    throw new TypeError(
      `The block "${type.name}" has {${stray}} in its summary, but no such field. Correct the name.`,
    )

  const settings = setup.site.languages.all.map(
    (language) => [language.code, settingsFor(type, setup, language)] as const,
  )
  const assets = settings.map(([code, values]) => {
    const tags =
      (typeof type.assets === 'function' ? type.assets(values as never) : type.assets) ?? []
    return [code, tags.map((asset) => String(toHtml(asset)))]
  })
  const fields = Object.fromEntries(slots.map(({ storedAs, field }) => [storedAs, field]))
  const isMapped = slots.some(({ name, storedAs }) => name !== storedAs)
  const { version = 1, render } = type
  return {
    type,
    version,
    render: render?.bind(type),
    isProtected: Boolean(type.protected),
    isNotable: Boolean(type.protected || type.load || type.assets),
    slots,
    fields,
    isMapped,
    settings: Object.fromEntries(settings),
    assets: Object.fromEntries(assets),
  }
}

function renamed(fields: Stored, names: readonly (readonly [from: string, to: string])[]): Stored {
  const moves = names.filter(([from]) => Object.hasOwn(fields, from))
  const kept = Object.entries(fields).filter(([name]) => !moves.some(([from]) => from === name))
  return Object.fromEntries([...kept, ...moves.map(([from, to]) => [to, fields[from]])])
}

export const isOutdated = ({ version }: BoundBlockType, block: StoredBlock): boolean =>
  (block.version ?? 1) < version

/** A stored block as its block type now expects it. One that cannot be upgraded stays as it is. */
export function currentBlock(boundType: BoundBlockType, block: StoredBlock): StoredBlock {
  const { type, slots } = boundType
  if (!isOutdated(boundType, block) && !boundType.isMapped) return block
  // Values from before a mapping was made are still under the block type's names, and come along.
  let fields = renamed(
    block.fields,
    slots.map(({ name, storedAs }) => [storedAs, name]),
  )
  let { version } = block
  if (isOutdated(boundType, block)) {
    try {
      const upgraded = type.upgrade ? type.upgrade(structuredClone(fields), version ?? 1) : fields
      if (!isRecord(upgraded)) throw new TypeError('upgrade() must return the fields')
      // As it would be stored, so that it compares equal to what a client sends back.
      fields = JSON.parse(JSON.stringify(upgraded))
      version = type.version
    } catch (error) {
      console.error(`Block ${block.id} (${block.type}) could not be upgraded:`, error)
      return block
    }
  }
  return {
    ...block,
    ...(version && { version }),
    fields: renamed(
      fields,
      slots.map(({ name, storedAs }) => [name, storedAs]),
    ),
  }
}
