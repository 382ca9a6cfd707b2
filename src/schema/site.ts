import { NO_QUERY } from '../content/tags.ts'
import { messageOf } from '../refusal.ts'
import { keyOf } from '../url/path.ts'
import type { Routable } from '../url/resolve.ts'
import { compileRoutes } from '../url/routes.ts'
import type { Field, Fields } from './field.ts'
import { isFlex } from './fields/flex.ts'
import { renderers } from './renderer.ts'
import { type Restriction, restrictionsOf } from './restrictions.ts'
import type { Regions, Template } from './template.ts'
import { sameJson } from './values.ts'

export interface SiteDefinition {
  templates: readonly Template[]
  /** The page that is shown for every 404. By default `/404/`, if it exists. */
  notFound?: string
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
    .flatMap((field) => [...renderers(field.renderer), ...field.itemTypes.values()])
  return [...regions, ...[template, ...plugins].flatMap((reader) => reader.query ?? [])]
}

/** Each field under the name that references have: `related`, or `content.card.link` in an item. */
const namedFields = (fields: Fields, prefix = ''): [string, Field][] =>
  Object.entries(fields).flatMap(([name, field]) =>
    isFlex(field)
      ? [...field.itemTypes.values()].flatMap((item) =>
          namedFields(item.fields, `${name}.${item.name}.`),
        )
      : [[prefix + name, field]],
  )

/** All that a site's code declares, checked once at start-up. */
export class Site {
  readonly templates = new Map<string, SiteTemplate>()
  readonly regionKeys: string[] = []
  /** Each different `query` of its templates, once. */
  readonly queries = [NO_QUERY]
  readonly notFoundKey: string
  /** The names of all reference fields. */
  readonly referenceFields: string[]
  readonly #restrictions = new Map<Field, Restriction[]>()

  constructor({ templates, notFound = '/404/' }: SiteDefinition) {
    this.notFoundKey = keyOf(notFound)
    for (const template of templates) this.#add(template)
    for (const region of new Set(templates.flatMap(({ regions = {} }) => Object.values(regions)))) {
      this.#add(region.template, region.path)
      this.regionKeys.push(region.path)
    }
    const references = [...this.templates.values()]
      .flatMap(({ fields }) => namedFields(fields))
      .filter(([, field]) => field.selectable === 'pages')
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
    const fields = namedFields(this.fieldsOf(template))
    return JSON.stringify(
      fields.map(([name, { type, settings }]) => [
        name,
        type,
        settings.default,
        settings.searchable,
      ]),
    )
  }

  #add(definition: Template, regionKey?: string): void {
    const { name, fields = {}, regions = {}, paginated = false } = definition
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
