import type { BlockContext } from '../content/block-context.ts'
import type { Context } from '../content/context.ts'
import { blockKeyAliases, type DeprecatedBlockKeys, withCurrentBlockKeys } from '../deprecated.ts'
import type { Html, Printable } from '../html/html.ts'
import type { TextIndex } from '../markup/text-index.ts'
import type { BlockDefinition } from './block-definition.ts'
import type { Fields, Merged, Values } from './field.ts'
import { checkNames, checkVersion } from './names.ts'
import type { Renderer } from './renderer.ts'

export type { BlockDefinition, PaletteEntry } from './block-definition.ts'

export type Builtin = keyof BlockDefinition<string, Fields, unknown, unknown>

/** What the type of a block's spread has, and its value lacks. */
export type Inherited = 'with' | '~collectors'

/** Any other key is a method for `invoke`. `Collectors` gathers their second parameters. */
export type Methods<F, Collectors> = {
  [Key in keyof Collectors]: Key extends Builtin | Inherited
    ? unknown
    : UnknownKeyOrMethod<Key, Values<F>, Collectors[Key]>
}

/** Named for the compiler's message about a misspelt key. @hidden */
type UnknownKeyOrMethod<_Key, Block, Collector> = (block: Block, collector: Collector) => unknown

/**
 * Any block type. Use it for a list or a parameter that accepts blocks with any fields.
 *
 * @example
 * const basics: BlockType[] = [heading, text, image]
 */
export interface BlockType<
  Name extends string = string,
  F extends Fields = Fields,
  Collectors = unknown,
> extends Omit<
      BlockDefinition<Name, F, unknown, unknown>,
      'load' | 'render' | 'showsChildren' | 'searchText' | 'textindex' | 'assets'
    >,
    DeprecatedBlockKeys<never> {
  /** @hidden As in `BlockDefinition`, but always there. */
  readonly fields: F
  /** @hidden As in `BlockDefinition`, for any settings. */
  assets?: readonly Html[] | ((settings: never) => readonly Html[])
  /** @hidden As in `BlockDefinition`, for any fields. */
  load?(block: never, ctx: Context): unknown
  /** @hidden As in `BlockDefinition`, for any fields. */
  render?(block: never, ctx: BlockContext, data: unknown): Printable
  /** @hidden As in `BlockDefinition`, for any fields. */
  showsChildren?(block: never, ctx: Context, data: unknown): boolean
  /** @hidden As in `BlockDefinition`, for any fields. */
  searchText?(block: never, index: TextIndex): unknown
  /** Never set: it carries the types of the block's methods. */
  readonly '~collectors'?: Collectors
}

/**
 * A block type as `defineBlock` returns it. It keeps the types of its fields, settings and data, so
 * that `with` can use them.
 *
 * @example
 * const tile = card.with({ name: 'tile', title: 'Tile' })
 */
export interface DefinedBlockType<
  Name extends string,
  F extends Fields,
  Collectors,
  Extra,
  Data,
  Settings extends Fields,
> extends BlockType<Name, F, Collectors> {
  // By these, `defineBlock({ ...card, render })` knows the arguments of its `render`.
  /** @hidden It carries the type of the renderer's context. */
  renderer?: Renderer<never, Extra>
  /** @hidden It carries the types of the settings. */
  settings?: Settings
  /** @hidden It carries the types of the settings. */
  assets?: readonly Html[] | ((settings: Values<Settings>) => readonly Html[])
  /** @hidden It carries the type of the data. */
  load?(block: never, ctx: Context): Data | Promise<Data>
  /** @hidden It carries the type of the data. */
  showsChildren?(block: never, ctx: Context, data: Data): boolean
  /**
   * Returns a copy of the block type with some options changed. `fields` and `settings` are added
   * to the existing ones, and every other option is replaced.
   *
   * Under the same `name`, the copy can replace the original, and stored content stays as it is.
   * Under a new `name`, it is a separate block type that can stand beside the original. Pass
   * `assets: []` to drop a script that your markup does not need.
   *
   * @example
   * card.with({
   *   render: ({ title }, ctx) => html`<article><h3>${title}</h3>${ctx.children}</article>`,
   * })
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
        ...withCurrentBlockKeys(changes),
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
 * Defines a block type: its fields, how editors see it, and how it renders. Editors can use it once
 * you list it in a blocks field.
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
