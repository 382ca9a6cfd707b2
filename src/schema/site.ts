import { NO_QUERY } from '../content/tags.ts'
import { messageOf } from '../refusal.ts'
import { keyOf } from '../url/path.ts'
import type { Routable } from '../url/resolve.ts'
import { compileRoutes } from '../url/routes.ts'
import type { Field, Fields } from './field.ts'
import { isFlex } from './fields/flex.ts'
import { checkNames } from './names.ts'
import { renderers } from './renderer.ts'
import { type Restriction, restrictionsOf } from './restrictions.ts'
import { Setup } from './setup.ts'
import type { Regions, Template } from './template.ts'
import { type Stored, sameJson } from './values.ts'

export interface SiteDefinition {
  templates: readonly Template[]
  /** The page that is shown for every 404. By default `/404/`, if it exists. */
  notFound?: string
  /** Site-wide fields, for `field.site` and for flex fields' maps. */
  fields?: Fields
  /** The settings of item plugins, by item name. */
  settings?: Readonly<Record<string, Stored>>
  /** Roles besides `admin` and `editor`. */
  roles?: readonly string[]
  /** The classes that editors can toggle on images in rich text, with their titles. */
  imageClasses?: Readonly<Record<string, string>>
}

/** A template with its defaults filled in and its routes compiled. */
export interface SiteTemplate extends Routable {
  readonly name: string
  readonly definition: Template
  readonly fields: Fields
  readonly regions: Regions
  /** The query parameters that it and its plugins read, sorted. */
  readonly query: readonly string[]
  /** For a region's template, the key of its one page. */
  readonly regionKey?: string
}

function queryOf(template: Template): string[] {
  const regions = Object.values(template.regions ?? {}).flatMap((region) =>
    queryOf(region.template),
  )
  const plugins = Object.values(template.fields ?? {})
    .filter(isFlex)
    .flatMap((field) => [...renderers(field.renderer), ...field.items])
  return [...regions, ...[template, ...plugins].flatMap((reader) => reader.query ?? [])]
}

/** Each field under the name that references have: `related`, or `content.card.link` in an item. */
const namedFields = (fields: Fields, prefix = ''): [string, Field][] =>
  Object.entries(fields).flatMap(([name, field]) =>
    isFlex(field)
      ? [...field.plugins].flatMap(([type, plugin]) =>
          namedFields(plugin.fields, `${name}.${type}.`),
        )
      : [[prefix + name, field]],
  )

function shapeOf(template: SiteTemplate | undefined): string {
  const { fields = {}, definition } = template ?? {}
  const items = Object.values(fields)
    .filter(isFlex)
    .flatMap((field) => field.items)
  return JSON.stringify([
    namedFields(fields).map(([name, { type, settings }]) => [
      name,
      type,
      settings.default,
      settings.searchable,
    ]),
    items.map((item) => [item.name, item.version, item.private, Boolean(item.textindex)]),
    definition?.private,
  ])
}

/** All that a site's code declares, checked once at start-up. */
export class Site {
  readonly templates = new Map<string, SiteTemplate>()
  readonly regionKeys: string[]
  /** Each different `query` of its templates, once. */
  readonly queries = [NO_QUERY]
  readonly notFoundKey: string
  /** The names of all reference fields. */
  readonly referenceFields: string[]
  readonly #restrictions = new Map<Field, Restriction[]>()

  readonly fields: Fields
  readonly roles: readonly string[]
  readonly imageClasses: Readonly<Record<string, string>>
  readonly #shapes = new Map<string, string>()

  constructor(definition: SiteDefinition) {
    const { templates, notFound = '/404/', roles = [], imageClasses = {} } = definition
    for (const role of roles) checkNames('a role', role)
    this.notFoundKey = keyOf(notFound)
    this.roles = [...new Set(['admin', 'editor', ...roles])]
    this.imageClasses = imageClasses

    const regions = [...new Set(templates.flatMap(({ regions = {} }) => Object.values(regions)))]
    const setup = new Setup(this, definition, [
      ...templates,
      ...regions.map(({ template }) => template),
    ])
    this.fields = setup.siteFields
    this.regionKeys = regions.map(({ path }) => path)
    for (const template of templates) this.#add(template, setup)
    for (const { template, path } of regions) this.#add(template, setup, path)

    const references = [...this.templates.values()]
      .flatMap(({ fields }) => namedFields(fields))
      .filter(([, field]) => field.selectable === 'pages' || field.selectable === 'markup')
    this.referenceFields = [...new Set(references.map(([name]) => name))]
    for (const [name, field] of references) {
      try {
        this.#restrictions.set(field, restrictionsOf(this, field))
      } catch (cause) {
        throw new TypeError(`The field "${name}" has a bad restriction: ${messageOf(cause)}`, {
          cause,
        })
      }
    }
  }

  /** The names of the templates whose pages have a URL. */
  get servedTemplates(): string[] {
    return [...this.templates.values()]
      .filter((each) => each.definition.render)
      .map((each) => each.name)
  }

  fieldsOf(template: string): Fields {
    return this.templates.get(template)?.fields ?? {}
  }

  templatesWith(field: string): string[] {
    return [...this.templates.values()]
      .filter(({ fields }) => Object.hasOwn(fields, field))
      .map(({ name }) => name)
  }

  restrictionsOf(field: Field): readonly Restriction[] {
    return this.#restrictions.get(field) ?? []
  }

  /** Changes whenever a template's declaration does in a way that its derived rows depend on. */
  shapeOf(template: string): string {
    const shape = this.#shapes.get(template) ?? shapeOf(this.templates.get(template))
    this.#shapes.set(template, shape)
    return shape
  }

  #add(definition: Template, setup: Setup, regionKey?: string): void {
    const { name, regions = {}, paginated = false } = definition
    const fields = setup.bind(definition.fields ?? {}, `The template "${name}"`)
    if (this.templates.has(name)) {
      throw new TypeError(`Two templates or regions are named "${name}". Rename one.`)
    }
    const { cache } = definition
    if (cache && !(cache.seconds >= 0)) {
      throw new TypeError(
        `The template "${name}" has an invalid cache setting. Use false, or { seconds: 60 }.`,
      )
    }
    const names = [...new Set(queryOf(definition))].sort()
    const query = this.queries.find((known) => sameJson(known, names)) ?? names
    if (query === names) this.queries.push(names)
    const takes = compileRoutes(definition.segments)
    this.templates.set(name, {
      name,
      definition,
      fields,
      regions,
      query,
      takes,
      paginated,
      regionKey,
    })
  }
}
