import type { SiteField } from '../fields/site.ts'
import { oneOf } from '../utils/errors.ts'
import { own, type Stored } from '../utils/json.ts'
import { type Field, type Fields, isBlocksField } from './field.ts'
import { checkNames } from './names.ts'
import type { Site } from './site.ts'
import type { SiteDefinition } from './site-definition.ts'
import type { Template } from './template.ts'

interface Declared {
  field: Field
  /** Who declared it, for messages. */
  owner: string
}

/** What fields may consult as a site is put together: its site-wide fields, settings and roles. */
export class Setup {
  readonly site: Site
  readonly #settings: Readonly<Record<string, Stored>>
  readonly #declared = new Map<string, Declared>()

  constructor(
    site: Site,
    { fields = {}, settings = {} }: SiteDefinition,
    templates: readonly Template[],
  ) {
    this.site = site
    this.#settings = settings
    checkNames('the site', 'fields', fields)
    for (const [name, field] of Object.entries(fields)) {
      if (isBlocksField(field) || field.type === 'site')
        throw new TypeError(`"${name}" cannot be a site-wide field. Declare it in a template.`)
      this.#declared.set(name, { field, owner: 'the site' })
    }
    // First of all, so that a block type can use a field that a later one brings.
    const blocks = templates.flatMap(({ fields = {} }) =>
      Object.values(fields)
        .filter(isBlocksField)
        .flatMap((field) => field.blocks),
    )
    for (const { name, fields = {} } of templates) this.#collect(fields, `the template "${name}"`)
    for (const { name, fields } of blocks) this.#collect(fields, `the block "${name}"`)

    const stray = Object.keys(settings).find((name) => !blocks.some((block) => block.name === name))
    if (stray)
      throw new TypeError(
        `There are settings for "${stray}", but no such block: ${oneOf(new Set(blocks.map(({ name }) => name)), stray)}.`,
      )
  }

  get siteFields(): Fields {
    return Object.fromEntries(
      this.#declared.keys().map((name) => [name, this.siteField(name) as Field]),
    )
  }

  siteField(name: string): Field | undefined {
    const field = this.#declared.get(name)?.field
    return field?.bind?.(this, name, 'The site') ?? field
  }

  ownerOf(name: string): string | undefined {
    return this.#declared.get(name)?.owner
  }

  settingsFor(block: string): Stored {
    return own(this.#settings, block) ?? {}
  }

  bind(fields: Fields, owner: string): Fields {
    return Object.fromEntries(
      Object.entries(fields).map(([name, field]) => [
        name,
        field.bind?.(this, name, owner) ?? field,
      ]),
    )
  }

  #collect(fields: Fields, owner: string): void {
    for (const [name, field] of Object.entries(fields)) {
      const { setup } = field as SiteField
      if (setup && !this.#declared.has(name)) this.#declared.set(name, { field: setup, owner })
    }
  }
}
