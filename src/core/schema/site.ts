import { paywallOf, personalisedSetting } from '../deprecated.ts'
import type { BuiltInStemmer, Stemmer } from '../search/stems.ts'
import { nameFrom } from '../url/name-from.ts'
import { keyOf } from '../url/path.ts'
import type { Routable } from '../url/resolve.ts'
import { compileRoutes } from '../url/routes.ts'
import { oneOf, quote } from '../utils/errors.ts'
import { toWallClock } from '../utils/zones.ts'
import type { BlockType } from './block-type.ts'
import { type Fields, isBlocksField } from './field.ts'
import type { Language } from './languages.ts'
import { entryFor, Languages } from './languages.ts'
import { checkNames } from './names.ts'
import type { LoadedRecord } from './record.ts'
import { renderers } from './renderer.ts'
import { namedFields, schemaHashOf } from './schema-hash.ts'
import { Setup } from './setup.ts'
import type { SiteDefinition } from './site-definition.ts'
import { WITHHELD } from './stored-blocks.ts'
import type { Region, Regions, Template } from './template.ts'
import { templateNames } from './template-names.ts'
import type { TreeRules } from './tree-rules.ts'

/** What a module adds to the site's declarations. */
interface SiteModule {
  readonly name: string
  readonly grants?: unknown
  readonly signInPath?: string
  pageGrant?(id: number): string
}

type Named = Pick<LoadedRecord, 'key' | 'formerKeys'>

/**
 * A template with its defaults filled in and its routes compiled.
 * @hidden Only the core reads it.
 */
export interface SiteTemplate extends Routable, TreeRules {
  readonly name: string
  readonly definition: Template
  readonly fields: Fields
  readonly regions: Regions
  readonly isPersonalised: boolean | undefined
  readonly paywall: Template['paywall']
  /** Of the pages that its regions may come from, in each language. */
  readonly regionKeys: ReadonlyMap<Language, readonly string[]>
  /** The query parameters that it and its block types read, sorted. */
  readonly query: readonly string[]
  /** One of these is needed for each of its pages. Empty where they are public. */
  readonly access: readonly string[]
  /** For a region's template, the key of its page. Each language can have a counterpart. */
  readonly regionKey?: string
}

function queryOf(template: Template): string[] {
  const regions = Object.values(template.regions ?? {}).flatMap((region) =>
    queryOf(region.template),
  )
  const boundTypes = Object.values(template.fields ?? {})
    .filter(isBlocksField)
    .flatMap((field) => [...renderers(field.renderer), ...field.blocks])
  return [...regions, ...[template, ...boundTypes].flatMap((reader) => reader.query ?? [])]
}

const keysByLanguage = (
  regions: readonly Region[],
  languages: Languages,
): Map<Language, string[]> =>
  new Map(
    languages.all.map((language) => [
      language,
      regions.flatMap(({ path }) => languages.fallbacks(path, language)),
    ]),
  )

function checkedZone(timeZone: string): string {
  try {
    toWallClock(0, timeZone)
    return timeZone
  } catch {
    throw new TypeError(
      `There is no time zone ${quote(String(timeZone))}. Use one such as "America/New_York".`,
    )
  }
}

/**
 * All that a site's code declares, checked once at start-up.
 * @hidden Only the core reads it.
 */
export class Site {
  readonly templates = new Map<string, SiteTemplate>()
  /** The names of those whose pages have a URL. */
  readonly templatesWithUrls: readonly string[]
  readonly languages: Languages
  /** Those of all languages. */
  readonly regionKeys: string[]
  /** The names of those that accept segments or page numbers. */
  readonly templatesWithViews: string[] = []
  readonly notFoundKey: string
  /** That one and its counterparts. */
  readonly notFoundKeys: readonly string[]
  readonly forbiddenKey: string
  /** Those of the 404 and 403 pages of all languages. */
  readonly errorPageKeys: readonly string[]
  readonly timeZone: string
  /**
   * The block types that were protected, and the templates that were restricted, as the database
   * remembers them. Taking one out of the code must not open what it guarded.
   */
  readonly everGuarded = { item: new Set([WITHHELD]), template: new Set<string>() }
  /** That of `SITE_URL`, once a write has brought it. By it, an absolute link is known to lead to a page. */
  origin: string | undefined
  /** The names of all reference fields. */
  readonly referenceFields: string[]

  /** Those among them that are `localized`. */
  readonly localizedFields: string[]
  /** Those among them that are rich text. */
  readonly richTextFields: string[]
  readonly fields: Fields
  readonly roles: readonly string[]
  readonly imageClasses: Readonly<Record<string, string>>
  /** For the fields of modules' forms. */
  readonly setup: Setup
  /** Where a module signs in those who are not staff. */
  readonly signInPath: string | undefined
  /** Each returns the grant that stands for a page in one module. */
  readonly pageGrants: readonly ((id: number) => string)[]
  readonly #granters: readonly string[]
  readonly #text: Pick<SiteDefinition, 'stemmers' | 'pageNames'>
  readonly #regionKeysIn: ReadonlyMap<Language, string[]>
  readonly #schemaHashes = new Map<string, string>()
  #blockTypes: readonly BlockType[] | undefined

  constructor(definition: SiteDefinition, modules: readonly SiteModule[] = []) {
    const {
      templates,
      notFound = '/404/',
      forbidden = '/403/',
      roles = [],
      imageClasses = {},
      timeZone = 'UTC',
    } = definition
    for (const role of roles) checkNames('a role', role)
    const languages = new Languages(definition.languages)
    this.languages = languages
    this.#text = definition
    this.notFoundKey = keyOf(notFound)
    this.notFoundKeys = languages.counterparts(this.notFoundKey)
    this.forbiddenKey = keyOf(forbidden)
    this.errorPageKeys = [...this.notFoundKeys, ...languages.counterparts(this.forbiddenKey)]
    this.roles = [...new Set(['admin', 'editor', ...roles])]
    this.#granters = modules.flatMap(({ name, grants }) => (grants ? name : []))
    this.pageGrants = modules.flatMap(({ pageGrant }) => pageGrant ?? [])
    this.signInPath = modules.find(({ signInPath }) => signInPath)?.signInPath
    this.imageClasses = imageClasses
    this.timeZone = checkedZone(timeZone)

    const regions = [...new Set(templates.flatMap(({ regions = {} }) => Object.values(regions)))]
    const setup = new Setup(this, definition, [
      ...templates,
      ...regions.map(({ template }) => template),
    ])
    this.setup = setup
    this.fields = setup.siteFields
    this.regionKeys = regions.flatMap(({ path }) => languages.counterparts(path))
    this.#regionKeysIn = keysByLanguage(regions, languages)
    for (const template of templates) this.#add(template, setup)
    for (const { template, path } of regions) this.#add(template, setup, path)

    this.templatesWithUrls = [...this.templates.values()].flatMap(({ name, definition }) =>
      definition.render ? name : [],
    )

    const references = [...this.templates.values()]
      .flatMap(({ fields }) => namedFields(fields))
      .filter(([, field]) => field.selectable === 'pages' || field.selectable === 'markup')
    this.referenceFields = [...new Set(references.map(([name]) => name))]
    this.richTextFields = this.referenceFields.filter((name) =>
      references.some(([other, field]) => other === name && field.selectable === 'markup'),
    )
    this.localizedFields = [
      ...new Set(
        references.flatMap(([name, { settings }]) =>
          'localized' in settings && settings.localized ? name : [],
        ),
      ),
    ]
  }

  /** Whether a page answers at its URL, if only with 403. */
  serves(page: Named & { status: string; template: string }): boolean {
    const hasRender = this.templates.get(page.template)?.definition.render !== undefined
    return hasRender && page.status !== 'unpublished' && !this.isNotFound(page)
  }

  /** Whether a page is the 404 page of any language. It stays so when it is renamed. */
  isNotFound({ key, formerKeys }: Named): boolean {
    return this.notFoundKeys.some((each) => each === key || formerKeys?.includes(each))
  }

  /** Of the regions that a language's pages may show. */
  regionKeysIn(language: Language): readonly string[] {
    return this.#regionKeysIn.get(language) ?? []
  }

  /** Its own, or the code of one that is built in. Undefined for a language without, and where the site declares none. */
  stemmerOf({ code }: Language): Stemmer | BuiltInStemmer | undefined {
    return this.languages.areDeclared
      ? (entryFor(this.#text.stemmers, code) ?? entryFor({ en: 'en', de: 'de' } as const, code))
      : undefined
  }

  /** The name for a title, below the page at a key. */
  nameFor(title: string, parent: string): string {
    const { code } = this.languages.at(parent)
    const name = nameFrom(title, code)
    return this.#text.pageNames ? nameFrom(this.#text.pageNames(name, code)) : name
  }

  get hasSelectorFields(): boolean {
    return this.templates
      .values()
      .some(({ fields }) => namedFields(fields).some(([, { type }]) => type === 'selector'))
  }

  /** The block types of all blocks fields. */
  get blockTypes(): readonly BlockType[] {
    this.#blockTypes ??= [...this.templates.values()]
      .flatMap(({ fields }) => Object.values(fields).filter(isBlocksField))
      .flatMap(({ blocks }) => blocks)
    return this.#blockTypes
  }

  /** Whether a name is a role, or is `module:name` for a module that hands out grants. */
  hasGrant(name: string): boolean {
    return (
      this.roles.includes(name) ||
      this.#granters.some((module) => String(name).startsWith(`${module}:`))
    )
  }

  fieldsOf(template: string): Fields {
    return this.templates.get(template)?.fields ?? {}
  }

  templatesWith(field: string): string[] {
    return [...this.templates.values()]
      .filter(({ fields }) => Object.hasOwn(fields, field))
      .map(({ name }) => name)
  }

  schemaHashOf(template: string): string {
    const hash = this.#schemaHashes.get(template) ?? schemaHashOf(this, template)
    this.#schemaHashes.set(template, hash)
    return hash
  }

  #add(definition: Template, setup: Setup, regionKey?: string): void {
    const { name, regions = {}, paginated = false, access = [], children, parents } = definition
    const fields = setup.bind(definition.fields ?? {}, `The template "${name}"`)
    if (this.templates.has(name)) {
      throw new TypeError(`Two templates or regions are named "${name}". Rename one.`)
    }
    const shared = Object.keys(fields).find(
      (key) => fields[key]?.settings.shared && fields[key].type === 'flex',
    )
    if (shared)
      throw new TypeError(
        `The blocks field "${shared}" of "${name}" cannot be shared, since its blocks are what is translated.`,
      )
    const { cache } = definition
    if (cache && !(cache.seconds >= 0)) {
      throw new TypeError(
        `The template "${name}" has an invalid cache setting. Use false, or { seconds: 60 }.`,
      )
    }
    const unknown = [access].flat().find((grant) => !this.hasGrant(grant))
    if (unknown !== undefined || !Array.isArray(access)) {
      throw new TypeError(
        `The template "${name}" has ${quote(String(unknown ?? access))} as its access. Use a list of the site's roles: ${oneOf(this.roles)}.`,
      )
    }
    const query = [...new Set(queryOf(definition))].sort()
    if (definition.segments || paginated) this.templatesWithViews.push(name)
    const acceptsSegments = compileRoutes(definition.segments)
    this.templates.set(name, {
      name,
      definition,
      fields,
      regions,
      regionKeys: keysByLanguage(Object.values(regions), this.languages),
      query,
      acceptsSegments,
      paginated,
      access,
      regionKey,
      children: children && {
        ...children,
        templates: children.templates && templateNames(children.templates),
      },
      isPersonalised: personalisedSetting(definition),
      paywall: paywallOf(definition),
      parents: parents && templateNames(parents),
    })
  }
}
