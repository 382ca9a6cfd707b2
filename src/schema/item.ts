import type { Context } from '../content/context.ts'
import type { TextIndex } from '../content/text-index.ts'
import type { Printable } from '../render/html.ts'
import type { ItemContext } from '../render/item-context.ts'
import type { Fields, Label, Values } from './field.ts'
import { checkNames } from './names.ts'
import type { Renderer } from './renderer.ts'

export interface ItemDefinition<Name extends string, F extends Fields, Extra, Data> {
  /** Stored as the `type` of each item, so it must not change. */
  name: Name
  title?: Label
  icon?: string
  /** The item's row in the editor: `{label} [• {text}]`. */
  head?: string
  /** The renderer whose context the item uses. Without one, it fits any flex field. */
  renderer?: Renderer<never, Extra>
  fields?: F
  /** Query parameters that it reads. */
  query?: readonly string[]
  /** Fetches what `render` needs, before the first byte. */
  load?(item: Values<F>, ctx: Context): Data | Promise<Data>
  render?(item: Values<F>, ctx: ItemContext & Extra, data: Data): Printable
  /** Gives the item's text to the search index. */
  textindex?(item: Values<F>, index: TextIndex): unknown
}

type Builtin = keyof ItemDefinition<string, Fields, unknown, unknown>

/** Any other key is a method for `flex.invoke`. `Collectors` gathers their second parameters. */
type Methods<F, Collectors> = {
  [Key in keyof Collectors]: Key extends Builtin
    ? unknown
    : (item: Values<F>, collector: Collectors[Key]) => unknown
}

export interface ItemType<
  Name extends string = string,
  F extends Fields = Fields,
  Collectors = unknown,
> extends Omit<ItemDefinition<Name, F, unknown, unknown>, 'load' | 'render' | 'textindex'> {
  readonly fields: F
  load?(item: never, ctx: Context): unknown
  render?(item: never, ctx: ItemContext, data: unknown): Printable
  textindex?(item: never, index: TextIndex): unknown
  /** Never set: it carries the types of the item's methods. */
  readonly '~collectors'?: Collectors
}

/**
 * Defines a type of block.
 *
 * @example
 * export const quote = defineItem({
 *   name: 'quote',
 *   fields: { text: field.textarea('Quote') },
 *   render: (item) => html`<blockquote>${item.text}</blockquote>`,
 * })
 */
export function defineItem<
  const Name extends string,
  F extends Fields = Record<never, never>,
  Extra = unknown,
  Data = undefined,
  Collectors = unknown,
>(
  definition: ItemDefinition<Name, F, Extra, Data> & Methods<NoInfer<F>, Collectors>,
): ItemType<Name, F, Omit<Collectors, Builtin>> {
  checkNames('an item', definition.name, definition.fields)
  const nested = Object.entries(definition.fields ?? {}).find(([, { type }]) => type === 'flex')
  if (nested) {
    throw new TypeError(
      `The item "${definition.name}" has a flex field, "${nested[0]}". Items nest by depth: take it out.`,
    )
  }
  return { ...definition, fields: definition.fields ?? {} } as ItemType<
    Name,
    F,
    Omit<Collectors, Builtin>
  >
}
