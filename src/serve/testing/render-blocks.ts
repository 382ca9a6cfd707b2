import { CacheDependencies } from '../../core/content/cache-dependencies.ts'
import { blocks as blocksField } from '../../core/fields/blocks.ts'
import { wholeText } from '../../core/html/html.ts'
import type { BlockType } from '../../core/schema/block-type.ts'
import { defineTemplate } from '../../core/schema/define-template.ts'
import { checkFields, relinkFields } from '../../core/schema/field.ts'
import type { PageInput } from '../../core/schema/page-input.ts'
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

export interface TestBlock {
  type: BlockType
  /** As they are stored. A page is named by its path. */
  fields?: Stored
  depth?: number
  hidden?: boolean
}

export interface TestPage
  extends Partial<Pick<PageInput, 'title' | 'template' | 'status' | 'access' | 'fields'>> {
  path: string
}

export interface RenderOptions extends Partial<SiteDefinition> {
  /** By default the one that the blocks ask for. */
  renderer?: Renderer
  /** Other pages, which the blocks can reference and find. The blocks are on the home page. */
  pages?: readonly TestPage[]
  visitor?: Visitor
  /** A query string such as `?q=oak`. */
  search?: string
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
      validation.report(`Unknown template ${quote(template)}: give it in templates`)
    const values = relinkFields(declared, checkFields(declared, fields, undefined, validation), {
      page: ({ target }) =>
        typeof target === 'number'
          ? target
          : idOf(keyOf(target)) ||
            (validation.report(`No page has the path ${target}: give it in pages`) ?? null),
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
 * The markup of some blocks, with no worker and no database. Their values are validated as in a write, and
 * whatever fails or would be warned of is thrown.
 *
 * @example
 * expect(await renderBlocks([{ type: quote, fields: { text: 'Less' } }])).toContain('<blockquote>')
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
