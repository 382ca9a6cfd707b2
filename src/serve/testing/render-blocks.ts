import { CacheDependencies } from '../../core/content/cache-dependencies.ts'
import { blocks as blocksField } from '../../core/fields/blocks.ts'
import { wholeText } from '../../core/html/html.ts'
import type { BlockType } from '../../core/schema/block-type.ts'
import { defineTemplate } from '../../core/schema/define-template.ts'
import { checkFields, relinkFields } from '../../core/schema/field.ts'
import type { Status } from '../../core/schema/page-input.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { splitFields } from '../../core/schema/record.ts'
import type { Renderer } from '../../core/schema/renderer.ts'
import { defineRenderer, renderers } from '../../core/schema/renderer.ts'
import { Site } from '../../core/schema/site.ts'
import type { SiteDefinition } from '../../core/schema/site-definition.ts'
import { Validation } from '../../core/schema/validation.ts'
import type { Visitor } from '../../core/schema/visitor.ts'
import { ANONYMOUS } from '../../core/schema/visitor.ts'
import { keyOf, lineage, nameOf, parentKey, pathOf } from '../../core/url/path.ts'
import { quote, refuseAny } from '../../core/utils/errors.ts'
import type { Stored } from '../../core/utils/json.ts'
import { answer } from '../render/answer.ts'
import { MemorySource } from './memory-source.ts'

/** A block to pass to `renderBlocks`. */
export interface TestBlock {
  /**
   * The block type itself, not its name.
   *
   * @example
   * await renderBlocks([{ type: ruler }])
   */
  type: BlockType
  /**
   * The block's values, as they are written. Name a referenced page by its path.
   *
   * @example
   * await renderBlocks([{ type: heading, fields: { text: 'Prices', level: 'h3' } }])
   */
  fields?: Stored
  /**
   * How far the block is indented. The default is 0.
   *
   * @example
   * await renderBlocks([{ type: section }, { type: ruler, depth: 1 }])
   */
  depth?: number
  /**
   * Hides the block and its descendants, as an editor can.
   *
   * @example
   * await renderBlocks([{ type: ruler, hidden: true }]) // ''
   */
  hidden?: boolean
}

/**
 * A page in the `pages` option of `renderBlocks`.
 *
 * @example
 * await renderBlocks([{ type: button, fields: { page: '/about/' } }], {
 *   pages: [{ path: '/about/', title: 'About us' }],
 * })
 */
export interface TestPage {
  /** The page's path. Missing ancestors are created. */
  path: string
  /** Its title. The default is the last name in its path. */
  title?: string
  /** The name of one of the `templates`. By default, it has the test page's template. */
  template?: string
  /** `published`, the default, or `hidden` or `unpublished`. */
  status?: Status
  /** The roles or grants that restrict the page. */
  access?: string[]
  /** Its values, as they are written. */
  fields?: Stored
}

/**
 * The options of `renderBlocks`. It also accepts the options of `createWorker` that describe a
 * site, such as `templates`, `settings` and `languages`.
 */
export interface RenderOptions extends Partial<SiteDefinition> {
  /**
   * The renderer to use. The default is the one that the blocks name, or else one that nests by
   * depth.
   *
   * @example
   * await renderBlocks([{ type: defineBlock({ name: 'entry' }) }], { renderer: ulRenderer })
   */
  renderer?: Renderer
  /**
   * Other pages, which the blocks can reference and find. The blocks themselves are on the home
   * page. Pass the pages' templates in `templates`.
   *
   * @example
   * await renderBlocks([{ type: pageList, fields: { selector: 'template=post' } }], {
   *   templates: [post],
   *   pages: [{ path: '/blog/hello/', template: 'post', title: 'Hello' }],
   * })
   */
  pages?: readonly TestPage[]
  /**
   * The visitor that protected blocks see. By default, nobody is signed in.
   *
   * @example
   * await renderBlocks([{ type: restrictedGallery }], { visitor: { name: 'Ada', roles: ['member'] } })
   */
  visitor?: Visitor
  /**
   * The request's query string.
   *
   * @example
   * const echo = defineBlock({ name: 'echo', query: ['q'], render: (_, ctx) => ctx.query.get('q') })
   * await renderBlocks([{ type: echo }], { search: '?q=oak' }) // 'oak'
   */
  search?: string
  /**
   * The bindings and variables that blocks get as `ctx.env`.
   *
   * @example
   * await renderBlocks([{ type: ruler }], { env: { SHOP_URL: 'https://shop.example.com' } })
   */
  env?: object
}

const HOST = 'test-page'

function toRecords(site: Site, given: readonly TestPage[]): PageRecord[] {
  const keys = [...new Set(given.flatMap(({ path }) => lineage(keyOf(path))))]
  const idOf = (key: string | undefined): number => keys.indexOf(key ?? '') + 1
  const body = new Validation()
  const now = Date.now()
  const records = keys.map((key, index): PageRecord => {
    const {
      title = nameOf(key),
      template = HOST,
      status = 'published',
      access = [],
      fields = {},
    } = given.find(({ path }) => keyOf(path) === key) ?? {}
    const declared = site.fieldsOf(template)
    const validation = body.at(pathOf(key))
    if (!site.templates.has(template))
      validation.report(`Unknown template ${quote(template)}: add it to templates`)
    const values = relinkFields(declared, checkFields(declared, fields, undefined, validation), {
      page: ({ target }) =>
        typeof target === 'number'
          ? target
          : idOf(keyOf(target)) ||
            (validation.report(`No page has the path ${target}: add it to pages`) ?? null),
    })
    return {
      ...{
        id: index + 1,
        parentId: idOf(parentKey(key)) || null,
        key,
        template,
        title,
        status,
        access,
        concealed: false,
        sort: index,
        rev: 1,
      },
      ...{
        created: now,
        modified: now,
        published: now,
        translationOf: null,
        outdatedSince: 0,
        childCount: keys.filter((each) => parentKey(each) === key).length,
      },
      ...splitFields(declared, values),
    }
  })
  refuseAny(body.issues)
  return records
}

/**
 * Renders blocks to a string for a unit test, without a worker or a database. It validates their
 * values as a write does. It throws whatever a block throws, and any warning. `ctx.search()`,
 * `ctx.facets()`, `ctx.listBranches()` and `ctx.db` need a database, so they throw.
 *
 * @example
 * await renderBlocks([{ type: heading, fields: { text: 'Prices' } }]) // '<h2>Prices</h2>'
 */
export async function renderBlocks(
  blocks: readonly TestBlock[],
  options: RenderOptions = {},
): Promise<string> {
  const { pages = [], templates = [], visitor = ANONYMOUS, search = '', env = {} } = options
  const types = [...new Set(blocks.map(({ type }) => type))]
  const [needed] = types
    .flatMap(({ renderer }) => (renderer as Renderer | undefined) ?? [])
    .sort((a, b) => renderers(b).length - renderers(a).length)
  const renderer = options.renderer ?? needed ?? defineRenderer({ name: 'nested' })
  const host = defineTemplate({
    name: HOST,
    fields: {
      content: blocksField({
        renderer: {
          ...renderer,
          extends: renderer,
          setup: undefined,
          load: undefined,
          strict: true,
        },
        blocks: types,
      }),
    },
    render: ({ fields }) => fields.content.render(),
  })
  const site = new Site({ ...options, templates: [host, ...templates] })
  const content = blocks.map((block) => ({ ...block, type: block.type.name }))
  const records = toRecords(site, [{ path: '/', title: 'Test', fields: { content } }, ...pages])

  const warnings: string[] = []
  const { status, body } = await answer(site, '/', {
    source: new MemorySource(site, records),
    dependencies: new CacheDependencies(),
    ...{ origin: 'https://example.com', search, env, variantKey: undefined },
    identify: async () => visitor,
    warn: (message) => warnings.push(message),
  })
  const markup = await wholeText(body)
  if (status !== 200) warnings.push(`The page answers ${status}`)
  if (warnings.length > 0) throw new Error(warnings.join('\n'))
  return markup
}
