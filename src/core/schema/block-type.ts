import type { BlockContext } from '../content/block-context.ts'
import type { Context } from '../content/context.ts'
import { blockKeyAliases, type DeprecatedBlockKeys, withCurrentBlockKeys } from '../deprecated.ts'
import type { Html, Printable } from '../html/html.ts'
import type { TextIndex } from '../markup/text-index.ts'
import type { Stored } from '../utils/json.ts'
import type { Fields, Label, Merged, Values } from './field.ts'
import { checkNames, checkVersion } from './names.ts'
import type { Renderer } from './renderer.ts'

/** What a block's `ctx` has of its own. */
type Own<Settings> = { readonly settings: Values<Settings> }

export interface PaletteEntry {
  /** The heading that it is listed under. */
  group?: Label
  /** Other words that find it. */
  synonyms?: readonly string[]
  /** What a new one starts with. Unlike a field's `default`, it changes no stored block. */
  fields?: Stored
  /**
   * The blocks that a new one starts with inside it. A `depth` of 1, the default, is a direct child.
   * Without `fields`, a child starts with those of its own `palette`.
   */
  children?: readonly { type: string; depth?: number; fields?: Stored }[]
}

export interface BlockDefinition<
  Name extends string = string,
  F extends Fields = Fields,
  Extra = unknown,
  Data = unknown,
  Settings extends Fields = Fields,
> extends DeprecatedBlockKeys<Values<F>> {
  /** Stored as the `type` of each block, so it must not change. */
  name: Name
  title?: Label
  icon?: string
  /** The block's row in the editor: `{label} [• {text}]`. */
  summary?: string
  /** How the editor offers it. */
  palette?: PaletteEntry
  /** It wraps the blocks that are indented under it. The editor then offers to put blocks there. */
  container?: boolean
  /** The renderer whose context the block uses. Without one, it fits any blocks field. */
  renderer?: Renderer<never, Extra>
  fields?: F
  /** Site-wide values, which a site gives in `createWorker({ settings })` and `ctx.settings` has. */
  settings?: Settings
  /** Script and style tags, which `ctx.assets` prints once on each page that has the block. */
  assets?: readonly Html[] | ((settings: Values<Settings>) => readonly Html[])
  /** The type of block that it must be indented under. The editor puts it there, and a write refuses it elsewhere. */
  within?: string
  /** It reads `ctx.visitor`. No cache then keeps a page that has it, and neither search nor KV gets its content or its children's. */
  protected?: boolean
  /** For a protected block, once its `load` is done: whether the blocks under it are shown. By default, to whoever is signed in. */
  showsChildren?(block: Values<F>, ctx: Context & Own<Settings>, data: Data): boolean
  /** Counts up from 1 when stored blocks need `upgrade`. */
  version?: number
  /** Turns the stored fields of an older version into those of this one. */
  upgrade?(fields: Stored, version: number): Stored
  /** Query parameters that it reads. */
  query?: readonly string[]
  /** Fetches what `render` needs, before the first byte. */
  load?(block: Values<F>, ctx: Context & Own<Settings>): Data | Promise<Data>
  render?(block: Values<F>, ctx: BlockContext & Extra & Own<Settings>, data: Data): Printable
  /** Gives the block's text to the search index. */
  searchText?(block: Values<F>, index: TextIndex): unknown
}

export type Builtin = keyof BlockDefinition<string, Fields, unknown, unknown>

/** What the type of a block's spread has, and its value lacks. */
export type Inherited = 'with' | '~collectors'

/** Any other key is a method for `invoke`. `Collectors` gathers their second parameters. */
export type Methods<F, Collectors> = {
  [Key in keyof Collectors]: Key extends Builtin | Inherited
    ? unknown
    : (block: Values<F>, collector: Collectors[Key]) => unknown
}

export interface BlockType<
  Name extends string = string,
  F extends Fields = Fields,
  Collectors = unknown,
> extends Omit<
      BlockDefinition<Name, F, unknown, unknown>,
      'load' | 'render' | 'showsChildren' | 'searchText' | 'textindex' | 'assets'
    >,
    DeprecatedBlockKeys<never> {
  readonly fields: F
  assets?: readonly Html[] | ((settings: never) => readonly Html[])
  load?(block: never, ctx: Context): unknown
  render?(block: never, ctx: BlockContext, data: unknown): Printable
  showsChildren?(block: never, ctx: Context, data: unknown): boolean
  searchText?(block: never, index: TextIndex): unknown
  /** Never set: it carries the types of the block's methods. */
  readonly '~collectors'?: Collectors
}

/** A block type as `defineBlock` returns it, which still knows the types of its methods' arguments. */
export interface DefinedBlockType<
  Name extends string,
  F extends Fields,
  Collectors,
  Extra,
  Data,
  Settings extends Fields,
> extends BlockType<Name, F, Collectors> {
  // By these, `defineBlock({ ...card, render })` knows the arguments of its `render`.
  renderer?: Renderer<never, Extra>
  settings?: Settings
  assets?: readonly Html[] | ((settings: Values<Settings>) => readonly Html[])
  load?(block: never, ctx: Context): Data | Promise<Data>
  showsChildren?(block: never, ctx: Context, data: Data): boolean
  /**
   * A copy with some keys replaced. `fields` and `settings` are added to those that it has.
   *
   * @example
   * card.with({ render: ({ title }, ctx) => html`<article><h3>${title}</h3>${ctx.children}</article>` })
   */
  with<
    const NewName extends string = Name,
    NewFields extends Fields = Record<never, never>,
    NewExtra = Extra,
    NewData = Data,
    NewSettings extends Fields = Record<never, never>,
  >(
    changes: Partial<
      Omit<
        BlockDefinition<
          NewName,
          NoInfer<Merged<F, NewFields>>,
          NewExtra,
          NewData,
          NoInfer<Merged<Settings, NewSettings>>
        >,
        'fields' | 'settings'
      >
    > & { fields?: NewFields; settings?: NewSettings },
  ): DefinedBlockType<
    NoInfer<NewName>,
    NoInfer<Merged<F, NewFields>>,
    Collectors,
    NoInfer<NewExtra>,
    NoInfer<NewData>,
    NoInfer<Merged<Settings, NewSettings>>
  >
}

type AnyDefinition = BlockDefinition<string, Fields, unknown, unknown>

/** Inherited, so that neither a spread nor `invoke` takes it for one of the block's own methods. */
const methods = /* @__PURE__ */ Object.defineProperties(
  {
    with(this: AnyDefinition, changes: Partial<AnyDefinition>): BlockType {
      return checked({
        ...this,
        ...changes,
        fields: { ...this.fields, ...changes.fields },
        settings: { ...this.settings, ...changes.settings },
      })
    },
  },
  blockKeyAliases,
)

/** A blocks field may also be given a spread, such as `{ ...card, name: 'tile' }`. */
export const toBlockType = (given: BlockType): BlockType =>
  Object.getPrototypeOf(given) === methods ? given : checked(given as AnyDefinition)

function checked(given: AnyDefinition): BlockType {
  const definition = withCurrentBlockKeys(given)
  const { name, fields = {} } = definition
  checkNames('a block', name, fields)
  checkVersion(`The block "${name}"`, definition.version)
  if (definition.showsChildren && !definition.protected) {
    throw new TypeError(
      `The block "${name}" has showsChildren, but search and caches would get its children. Add protected: true.`,
    )
  }
  const nested = Object.entries(fields).find(([, { type }]) => type === 'flex')
  if (nested) {
    throw new TypeError(
      `The block "${name}" has a blocks field, "${nested[0]}". Blocks nest by depth: take it out.`,
    )
  }
  return Object.assign(Object.create(methods), definition, { fields })
}

/**
 * Defines a type of block.
 *
 * @example
 * export const quote = defineBlock({
 *   name: 'quote',
 *   fields: { text: field.textarea('Quote') },
 *   render: (block) => html`<blockquote>${block.text}</blockquote>`,
 * })
 */
export function defineBlock<
  const Name extends string,
  F extends Fields = Record<never, never>,
  Extra = unknown,
  Data = undefined,
  Collectors = unknown,
  Settings extends Fields = Record<never, never>,
>(
  definition: BlockDefinition<Name, F, Extra, Data, Settings> & Methods<NoInfer<F>, Collectors>,
): DefinedBlockType<Name, F, Omit<Collectors, Builtin | Inherited>, Extra, Data, Settings> {
  return checked(definition as AnyDefinition) as never
}
