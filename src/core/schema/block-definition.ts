import type { BlockContext } from '../content/block-context.ts'
import type { Context } from '../content/context.ts'
import type { DeprecatedBlockKeys } from '../deprecated.ts'
import type { Html, Printable } from '../html/html.ts'
import type { TextIndex } from '../markup/text-index.ts'
import type { Stored } from '../utils/json.ts'
import type { Fields, Label, Values } from './field.ts'
import type { Renderer } from './renderer.ts'

/** @hidden It only adds the type of `settings` to a block's `ctx`. */
type Own<Settings> = { readonly settings: Values<Settings> }

/**
 * How the editor's palette lists a block type, and what a new block starts with.
 *
 * @example
 * const palette: PaletteEntry = { group: 'People', synonyms: ['staff'] }
 */
export interface PaletteEntry {
  /**
   * The heading that the block is listed under.
   *
   * @example
   * defineBlock({ name: 'team', palette: { group: 'People' } })
   */
  group?: Label
  /**
   * Other words that find the block when an editor searches the palette.
   *
   * @example
   * defineBlock({ name: 'team', palette: { synonyms: ['staff', 'people'] } })
   */
  synonyms?: readonly string[]
  /**
   * The values that a new block starts with. Unlike a field's `default`, they do not affect blocks
   * that are already stored.
   *
   * @example
   * defineBlock({ name: 'price', fields: { unit: field.text() }, palette: { fields: { unit: 'kg' } } })
   */
  fields?: Stored
  /**
   * The blocks that a new block starts with inside it. A `depth` of 1, the default, is a direct
   * child. A child without `fields` starts with the values in its own `palette`. A type that the
   * blocks field lacks is left out.
   *
   * If the block has a field with `input: 'columns'`, the first child's type is its cell. The
   * editor then adds and removes empty cells as the columns change.
   *
   * @example
   * defineBlock({
   *   name: 'plans',
   *   container: true,
   *   palette: { children: [{ type: 'plan' }, { type: 'button', depth: 2 }] },
   * })
   */
  children?: readonly { type: string; depth?: number; fields?: Stored }[]
}

/**
 * The options of `defineBlock`. Only `name` is required. You can also add methods of your own, and
 * call them with a blocks field's `invoke`.
 *
 * @example
 * const divider: BlockDefinition = { name: 'divider', render: () => html`<hr>` }
 */
export interface BlockDefinition<
  Name extends string = string,
  F extends Fields = Fields,
  Extra = unknown,
  Data = unknown,
  Settings extends Fields = Fields,
> extends DeprecatedBlockKeys<Values<F>> {
  /**
   * The name of the block type. It is stored as the `type` of each block, so never change it.
   *
   * @example
   * defineBlock({ name: 'opening-hours' })
   */
  name: Name
  /**
   * The name that editors see. It defaults to `name`.
   *
   * @example
   * defineBlock({ name: 'opening-hours', title: { en: 'Opening hours', de: 'Öffnungszeiten' } })
   */
  title?: Label
  /**
   * The block's icon in the editor, as the name of a UIkit icon (https://getuikit.com/docs/icon).
   *
   * @example
   * defineBlock({ name: 'opening-hours', icon: 'clock' })
   */
  icon?: string
  /**
   * A pattern for the line that stands for the block in the editor. `{label}` is the block's title,
   * `{text}` is the field named `text`, and a part in square brackets is left out when its values
   * are empty. The default is `{label}`.
   *
   * @example
   * defineBlock({ name: 'note', fields: { text: field.text() }, summary: '{label} [• {text}]' })
   */
  summary?: string
  /**
   * How the editor's palette lists the block, and what a new block starts with.
   *
   * @example
   * defineBlock({ name: 'team', palette: { group: 'People', synonyms: ['staff'] } })
   */
  palette?: PaletteEntry
  /**
   * Tells the editor that the block wraps the blocks indented under it. The editor then offers to
   * add blocks inside it.
   *
   * @example
   * defineBlock({
   *   name: 'box',
   *   container: true,
   *   render: (_block, ctx) => html`<div class="box">${ctx.children}</div>`,
   * })
   */
  container?: boolean
  /**
   * The renderer whose additions to `ctx` the block uses. The block then fits only a blocks field
   * with that renderer, or with one that extends it. Without a renderer, it fits any blocks field.
   *
   * @example
   * defineBlock({
   *   name: 'divider',
   *   renderer: contentRenderer,
   *   render: (_block, ctx) => ctx.tag('hr').open(),
   * })
   */
  renderer?: Renderer<never, Extra>
  /**
   * The fields that editors fill in. Their values are the first argument of each of the block's
   * methods. A block cannot have a blocks field, because blocks nest by depth.
   *
   * @example
   * defineBlock({ name: 'note', fields: { text: field.text('Text'), urgent: field.checkbox('Urgent') } })
   */
  fields?: F
  /**
   * Fields that have one value for the whole site. A site sets them under the block's name in
   * `createWorker({ settings })`, and the block reads them from `ctx.settings`.
   *
   * @example
   * defineBlock({
   *   name: 'hotline',
   *   settings: { phone: field.text({ default: '555 0100' }) },
   *   render: (_block, ctx) => html`<p>Call ${ctx.settings.phone}</p>`,
   * })
   * // In createWorker: settings: { hotline: { phone: '555 0199' } }
   */
  settings?: Settings
  /**
   * Script and style tags that the block needs, or a function that returns them from the block's
   * settings. A layout prints `ctx.assets`, which has each tag once, and only on pages that show
   * the block.
   *
   * @example
   * defineBlock({ name: 'chart', assets: [html`<script type="module" src="/chart.js"></script>`] })
   */
  assets?: readonly Html[] | ((settings: Values<Settings>) => readonly Html[])
  /**
   * The name of the block type that this block must be indented under. The editor puts a new block
   * there, or adds a new parent for it. A write that has the block anywhere else is refused.
   *
   * @example
   * defineBlock({ name: 'tab', within: 'tabs' })
   */
  within?: string
  /**
   * Lets the block read `ctx.visitor`. No cache stores a page that shows a protected block. The
   * block's content and that of its children are also kept out of search and KV.
   *
   * @example
   * defineBlock({
   *   name: 'greeting',
   *   protected: true,
   *   render: (_block, ctx) => html`<p>Hello, ${ctx.visitor.name}</p>`,
   * })
   */
  protected?: boolean
  /**
   * Decides whether this visitor sees the blocks under a protected block. It runs after `load`, and
   * must return `true` synchronously to show them. By default, anyone who is signed in sees them.
   * Editors always do.
   *
   * @example
   * defineBlock({
   *   name: 'members-only',
   *   protected: true,
   *   showsChildren: (_block, ctx) => ctx.visitor.roles.includes('member'),
   * })
   */
  showsChildren?(block: Values<F>, ctx: Context & Own<Settings>, data: Data): boolean
  /**
   * The version of the block's stored fields, starting at 1. Raise it when stored blocks need
   * `upgrade`. You do not need a new version to add or remove a field or an option.
   *
   * @example
   * defineBlock({ name: 'note', version: 2, upgrade: (fields) => ({ ...fields, tone: 'info' }) })
   */
  version?: number
  /**
   * Converts the stored fields of an older version to the current one. Old blocks are upgraded as
   * they are read, and the result is stored with the page's next save. If `upgrade` throws, the
   * block prints nothing and stays stored as it is.
   *
   * @example
   * defineBlock({
   *   name: 'note',
   *   version: 2,
   *   upgrade: ({ name, ...others }, from) => (from < 2 ? { ...others, title: name } : others),
   * })
   */
  upgrade?(fields: Stored, version: number): Stored
  /**
   * The query parameters that the block reads from `ctx.query`.
   *
   * @example
   * defineBlock({ name: 'echo', query: ['q'], render: (_block, ctx) => ctx.query.get('q') })
   */
  query?: readonly string[]
  /**
   * Fetches data for `render`. All the `load` functions of a page start together, and finish before
   * the first byte is sent.
   *
   * @example
   * defineBlock({
   *   name: 'post-count',
   *   load: (_block, ctx) => ctx.count(post),
   *   render: (_block, _ctx, count) => html`<p>${count} posts</p>`,
   * })
   */
  load?(block: Values<F>, ctx: Context & Own<Settings>): Data | Promise<Data>
  /**
   * Returns the block's markup. `data` is what `load` returned. A plain string is escaped. For slow
   * or unbounded output, return a promise or an async iterable, which is streamed.
   *
   * @example
   * defineBlock({
   *   name: 'note',
   *   fields: { text: field.text() },
   *   render: (block) => html`<p class="note">${block.text}</p>`,
   * })
   */
  render?(block: Values<F>, ctx: BlockContext & Extra & Own<Settings>, data: Data): Printable
  /**
   * Adds the block's text to the search index. Without it, search does not find the block.
   *
   * @example
   * defineBlock({
   *   name: 'note',
   *   fields: { title: field.text(), body: field.richText() },
   *   searchText: (block, index) => index.add(block.title, block.body),
   * })
   */
  searchText?(block: Values<F>, index: TextIndex): unknown
}
