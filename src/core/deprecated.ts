/**
 * The keys and members that earlier releases had under other names. They go on working, and the rest
 * of the code knows only today's names. `exports/deprecated.ts` has the exports of that kind.
 */

import type { Page } from './content/page.ts'
import type { Printable } from './html/html.ts'
import type { TextIndex } from './markup/text-index.ts'
import type { BlockDefinition, BlockType } from './schema/block-type.ts'
import type { Preset } from './schema/describe.ts'
import type { FieldSettings, Fields, Values } from './schema/field.ts'
import type { BlockResult, RenderHooks } from './schema/renderer.ts'
import type { Summary } from './schema/summary.ts'
import type { Regions, Template, TemplateContext } from './schema/template.ts'
import type { Issue } from './utils/errors.ts'
import type { Stored } from './utils/json.ts'

export interface DeprecatedBlockKeys<Block> {
  /** @deprecated Use `summary`. */
  head?: string
  /** @deprecated Use `protected`. */
  private?: boolean
  /** @deprecated Use `searchText`. */
  textindex?(block: Block, index: TextIndex): unknown
}

export interface DeprecatedTemplateKeys<F extends Fields, R extends Regions> {
  /** @deprecated Use `personalised`. */
  private?: boolean
  /** @deprecated Use `paywall`. */
  teaser?(page: Page<Values<F>>, ctx: TemplateContext<R>): Printable
}

export interface DeprecatedFieldSettings {
  /** @deprecated Use `public`. */
  teaser?: boolean
}

export interface DeprecatedBlockList<Blocks> {
  /** @deprecated Use `blocks`. */
  readonly items: Blocks
}

export interface DeprecatedListedBlock {
  /** @deprecated Use `summary`. */
  readonly head: Summary
}

export interface DeprecatedRenderHooks {
  /** @deprecated Use `beforeBlock`. */
  beforeItem?(): void
  /** @deprecated Use `afterBlock`. */
  afterItem?(outcome: BlockResult): void
}

export interface DeprecatedModuleKeys {
  /** @deprecated Use `excludeFromExport`. */
  private?: boolean
}

export interface DeprecatedRouteKeys {
  /** @deprecated Use `accepts`. */
  takes?: string
  /** @deprecated Use `returns`. */
  gives?: string
}

export abstract class DeprecatedPage {
  abstract readonly hasUrl: boolean

  /** @deprecated Use `hasUrl`. */
  get served(): boolean {
    return this.hasUrl
  }
}

export abstract class DeprecatedMediaFile {
  /** @deprecated Use `extension`. */
  readonly ending: string

  constructor(extension: string) {
    this.ending = extension
  }
}

export abstract class DeprecatedHttpError extends Error {
  abstract readonly issues: readonly Issue[]

  /** @deprecated Use `issues`. */
  get faults(): readonly Issue[] {
    return this.issues
  }
}

const BLOCK_KEYS = { head: 'summary', private: 'protected', textindex: 'searchText' } as const

/** Inherited by each block type, so that the old keys can be read and set, and a spread has only the new ones. */
export const blockKeyAliases: PropertyDescriptorMap = /* @__PURE__ */ Object.fromEntries(
  Object.entries(BLOCK_KEYS).map(([old, key]) => [
    old,
    {
      get(this: Stored) {
        return this[key]
      },
      set(this: Stored, value: unknown) {
        this[key] = value
      },
    },
  ]),
)

/**
 * An old key wins, as it did in `{ ...card, head }`. A block may have had a method of its own by one
 * of the new names, which stays in reach of `invoke`.
 */
export function withCurrentBlockKeys<Definition extends object>(given: Definition): Definition {
  const current = { ...given } as Stored
  for (const [old, key] of Object.entries(BLOCK_KEYS)) {
    const keys = Object.keys(current)
    // Of two flags the later counts, as in any spread.
    const isReplaced = keys.indexOf(old) > (key === 'protected' ? keys.indexOf(key) : -1)
    if (typeof current[key] === 'function' && (isReplaced || key !== 'searchText')) {
      current[`~${key}`] = current[key]
      current[key] = undefined
    }
    if (isReplaced) current[key] = current[old]
    delete current[old]
  }
  return current as Definition
}

/** What `invoke` calls by that name. */
export function methodOf(type: BlockType, name: string): unknown {
  const keys = [`~${name}`, name === 'textindex' ? BLOCK_KEYS.textindex : name]
  const key = keys.find((each) => Object.hasOwn(type, each))
  return key && (type as unknown as Stored)[key]
}

/** The definition as `defineItem` had it, in which `summary` could be a method. */
export type ItemDefinition<
  Name extends string,
  F extends Fields,
  Extra,
  Data,
  Settings extends Fields,
> = Omit<BlockDefinition<Name, F, Extra, Data, Settings>, 'summary'>

/** Where a template has both keys, either one keeps its pages out of the caches. */
export const personalisedSetting = (template: Template): boolean | undefined =>
  template.personalised || (template.private ?? template.personalised)

export const paywallOf = (template: Template): Template['paywall'] =>
  (typeof template.paywall === 'function' ? template.paywall : template.teaser)?.bind(template)

/** Where settings that were merged have both keys, neither may say no. */
export const publicSetting = ({ teaser, public: given }: FieldSettings): boolean | undefined =>
  given === undefined ? teaser : given && (teaser ?? given)

export const blocksIn = <Blocks>(given: { blocks: Blocks } | DeprecatedBlockList<Blocks>): Blocks =>
  (given as { blocks?: Blocks }).blocks ?? (given as DeprecatedBlockList<Blocks>).items

export type DeprecatedPreset = Omit<Preset, 'blocks'> & DeprecatedBlockList<Preset['blocks']>

export const withCurrentHooks = (hooks: RenderHooks<unknown>): RenderHooks<unknown> =>
  hooks.beforeItem || hooks.afterItem
    ? Object.assign(Object.create(hooks), {
        beforeBlock: hooks.beforeBlock ?? hooks.beforeItem?.bind(hooks),
        afterBlock: hooks.afterBlock ?? hooks.afterItem?.bind(hooks),
      })
    : hooks

export const isExcludedFromExport = (
  module: DeprecatedModuleKeys & { excludeFromExport?: boolean },
): boolean => module.excludeFromExport === true || module.private === true

type MediaTypes = { accepts?: string; returns?: string }

/** An old key wins, as it did in `{ ...other, gives }`. */
export const mediaTypesOf = (route: DeprecatedRouteKeys & MediaTypes): MediaTypes => ({
  accepts: route.takes ?? route.accepts,
  returns: route.gives ?? route.returns,
})
