import { BlockList, type BoundBlockTypes } from '../content/block-list.ts'
import { blocksIn, type DeprecatedBlockList, type DeprecatedPreset } from '../deprecated.ts'
import { type BoundBlockType, bindBlockType, currentBlock } from '../schema/bind-block-type.ts'
import { type BlockType, toBlockType } from '../schema/block-type.ts'
import { checkBlocks, listSchema } from '../schema/check-blocks.ts'
import type { Preset } from '../schema/describe.ts'
import { type Field, type FieldSettings, firstLanguage, relinkFields } from '../schema/field.ts'
import { type Affixes, defaultRenderer, type Renderer, renderers } from '../schema/renderer.ts'
import type { Setup } from '../schema/setup.ts'
import type { Site } from '../schema/site.ts'
import { storedBlocks } from '../schema/stored-blocks.ts'

/** The settings of `field.blocks`. */
export interface BlocksSettings<Options, Block> extends FieldSettings<never> {
  /**
   * The renderer that puts the blocks together. The library's blocks need `contentRenderer`.
   * Without a renderer, the field prints its blocks one after another and ignores depth.
   *
   * @example
   * field.blocks({ renderer: menuRenderer, blocks: [menuLink] })
   */
  renderer?: Renderer<Options>
  /**
   * The block types that editors can use. Two types with one name, or a type that needs another
   * renderer, are an error at start-up.
   *
   * @example
   * field.blocks({ renderer: contentRenderer, blocks: [text, image, ...businessBlocks] })
   */
  blocks: readonly Block[]
  /**
   * Stores blocks' own fields under the names of site-wide fields. The key `title` applies to every
   * block type with such a field, and `card.title` to one type. A mapped field takes on the
   * settings and checks of the site-wide field, and keeps the values that were stored earlier.
   *
   * @example
   * field.blocks({ renderer: contentRenderer, blocks: [card], map: { 'card.title': 'headline' } })
   * createWorker({ templates, fields: { headline: field.text({ maxLength: 60 }) } })
   */
  map?: Readonly<Record<string, string>>
  /**
   * Ready-made groups of blocks, which the editor's palette offers beside the single blocks.
   *
   * @example
   * field.blocks({
   *   renderer: contentRenderer,
   *   blocks: [heading, text],
   *   presets: [{ title: 'Intro', blocks: [{ type: 'heading' }, { type: 'text' }] }],
   * })
   */
  presets?: readonly (Preset | DeprecatedPreset)[]
}

/**
 * A field as `field.blocks` returns it. Several templates can share one.
 *
 * @example
 * const content = field.blocks({ renderer: contentRenderer, blocks: [heading, text] })
 * defineTemplate({ name: 'page', fields: { content } })
 * defineTemplate({ name: 'event', fields: { content, starts: field.datetime() } })
 */
export interface BlocksField<Options = never, Block extends BlockType = BlockType>
  extends Field<BlockList<Options, Block>>,
    BoundBlockTypes,
    DeprecatedBlockList<readonly BlockType[]> {
  /**
   * The field's block types.
   *
   * @example
   * const content = field.blocks({ renderer: contentRenderer, blocks: [heading, text] })
   * content.blocks.map(({ name }) => name) // ['heading', 'text']
   */
  readonly blocks: readonly BlockType[]
}

function checkBlockTypes(
  blocks: readonly BlockType[],
  renderer: Renderer,
  map: Readonly<Record<string, string>>,
): void {
  for (const block of blocks) {
    if (blocks.filter(({ name }) => name === block.name).length > 1) {
      throw new TypeError(`Two blocks of one blocks field are named "${block.name}". Rename one.`)
    }
    if (block.renderer && !renderers(renderer).includes(block.renderer)) {
      throw new TypeError(
        `The block "${block.name}" needs the "${block.renderer.name}" renderer, but its blocks field has ` +
          `"${renderer.name}". Change the field's renderer, or take the block out.`,
      )
    }
  }
  const virtual = blocks.flatMap(({ name, fields }) =>
    Object.keys(fields).flatMap((key) =>
      fields[key]?.type === 'site' ? [] : [key, `${name}.${key}`],
    ),
  )
  const stray = Object.keys(map).find((key) => !virtual.includes(key))
  if (stray)
    throw new TypeError(
      `A blocks field maps "${stray}", which is no block's own field. Correct the name.`,
    )
}

function checkPreset(preset: Preset | DeprecatedPreset, types: readonly BlockType[]): void {
  const owner = `The preset "${firstLanguage(preset.title)}"`
  if (blocksIn(preset).length === 0)
    throw new TypeError(`${owner} has no blocks. Add at least one.`)
  for (const { type, fields = {} } of blocksIn(preset)) {
    const declared = types.find(({ name }) => name === type)?.fields
    if (!declared)
      throw new TypeError(
        `${owner} has the block "${type}", which its blocks field lacks. Add it to the field's blocks.`,
      )
    const stray = Object.keys(fields).find((name) => !Object.hasOwn(declared, name))
    if (stray)
      throw new TypeError(
        `${owner} sets "${stray}" on "${type}", which has no such field. Correct the name.`,
      )
  }
}

/**
 * A list of blocks, which editors add, reorder and indent. Templates get a `BlockList`, and print
 * it with `render()`. It is written as a list of `{ type, depth, fields }`.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [heading, text, grid] })
 */
export function blocks<Block extends BlockType, Options = Affixes>(
  settings:
    | BlocksSettings<Options, Block>
    | (Omit<BlocksSettings<Options, Block>, 'blocks'> & DeprecatedBlockList<readonly Block[]>),
): BlocksField<Options, Block> {
  const { renderer = defaultRenderer as Renderer, map = {}, presets = [] } = settings
  const given = blocksIn(settings)
  if (!Array.isArray(given))
    throw new TypeError(
      'field.blocks() needs its types of block, as in { blocks: [heading, text] }.',
    )
  const types = given.map(toBlockType)
  checkBlockTypes(types, renderer, map)
  for (const preset of presets) checkPreset(preset, types)
  const common = Object.fromEntries(
    Object.entries(settings).filter(
      ([key]) => !['renderer', 'blocks', 'items', 'map'].includes(key),
    ),
  )

  function withTypes(
    boundTypes: ReadonlyMap<string, BoundBlockType>,
    site?: Site,
  ): BlocksField<Options, Block> {
    const field: BlocksField<Options, Block> = {
      type: 'flex',
      settings: common,
      schema: listSchema,
      renderer,
      blocks: types,
      items: types,
      boundTypes,
      bind,
      isProtected: (type) =>
        boundTypes.get(type)?.isProtected ?? site?.everGuarded.item.has(type) ?? false,
      read: (stored, scope) => new BlockList(field, storedBlocks(stored), scope),
      check: (input, previous, validation) => checkBlocks(boundTypes, input, previous, validation),
      relink(stored, linker, steps, name) {
        const blocks = storedBlocks(stored)
        const linked = blocks.map((each, index) => {
          const boundType = boundTypes.get(each.type)
          if (!boundType) return each
          const block = currentBlock(boundType, each)
          const path = [...steps, index, 'fields']
          const fields = relinkFields(
            boundType.fields,
            block.fields,
            linker,
            path,
            `${name}.${block.type}.`,
          )
          return fields === block.fields ? block : { ...block, fields }
        })
        return linked.every((block, index) => block === blocks[index]) ? stored : linked
      },
    }
    return field
  }
  // Templates often share the field, and binding all its types is much of an isolate's start.
  const bound = new WeakMap<Setup, BlocksField<Options, Block>>()
  function bind(setup: Setup): BlocksField<Options, Block> {
    const field =
      bound.get(setup) ??
      withTypes(
        new Map(types.map((type) => [type.name, bindBlockType(type, map, setup)])),
        setup.site,
      )
    bound.set(setup, field)
    return field
  }

  return withTypes(new Map())
}
