/** The site's declarations as JSON, from which the editor builds its forms. */

import { type JsonSchema, toJsonSchema } from '@valibot/to-json-schema'
import type * as v from 'valibot'
import { blocksIn, publicSetting } from '../deprecated.ts'
import type { ReferenceSettings } from '../fields/references.ts'
import type { Stored } from '../utils/json.ts'
import { recordSchema } from '../utils/json.ts'
import type { BoundBlockType, Slot } from './bind-block-type.ts'
import type { PaletteEntry } from './block-type.ts'
import { blockSchema } from './check-blocks.ts'
import { type Field, type FieldSettings, type Fields, isBlocksField, type Label } from './field.ts'
import { describeOptions, type OptionSources } from './option-sources.ts'
import { pageSchema } from './page-input.ts'
import type { Site, SiteTemplate } from './site.ts'
import { templateNames } from './template-names.ts'
import type { TreeRules } from './tree-rules.ts'

/** A ready-made group of blocks, which editors insert from the palette in one step. */
export interface Preset {
  /**
   * The name that editors see.
   *
   * @example
   * const preset = { title: 'Intro', blocks: [{ type: 'heading' }, { type: 'text' }] }
   * field.blocks({ renderer: contentRenderer, blocks: [heading, text], presets: [preset] })
   */
  title: Label
  /**
   * The preset's icon in the palette, as the name of a UIkit icon.
   *
   * @example
   * const preset = { title: 'Intro', icon: 'star', blocks: [{ type: 'heading' }, { type: 'text' }] }
   * field.blocks({ renderer: contentRenderer, blocks: [heading, text], presets: [preset] })
   */
  icon?: string
  /**
   * Other words that find the preset when an editor searches the palette.
   *
   * @example
   * const preset = { title: 'Intro', synonyms: ['opening'], blocks: [{ type: 'heading' }] }
   * field.blocks({ renderer: contentRenderer, blocks: [heading], presets: [preset] })
   */
  synonyms?: readonly string[]
  /**
   * The blocks to insert, by their stored names. `depth` defaults to 0. An empty list, a type that
   * the blocks field lacks, or an unknown field name is an error at start-up.
   *
   * @example
   * const blocks = [{ type: 'card', fields: { title: 'Tip' } }, { type: 'text', depth: 1 }]
   * field.blocks({ renderer: contentRenderer, blocks: [card, text], presets: [{ title: 'Tip', blocks }] })
   */
  blocks: readonly { type: string; depth?: number; fields?: Stored }[]
}

/**
 * A preset in a `FieldDescription`.
 *
 * @example
 * const presets = ctx.schema().fields.flatMap((each) => each.presets ?? [])
 */
export type PresetDescription = Omit<Preset, 'blocks'> & {
  /** The preset's `blocks`, under their stored name. */
  items: Preset['blocks']
}

/**
 * A field in a `SiteDescription`. It also has the field's settings, including those of its own
 * type, such as `min` or `templates`.
 *
 * @example
 * const images = ctx.schema().fields.filter(({ type }) => type === 'image')
 */
export interface FieldDescription extends Omit<FieldSettings, 'public' | 'teaser'> {
  /** The field's name. */
  name: string
  /** The field's type. A blocks field has the stored name `flex`. */
  type: string
  /** The setting `public`, under its stored name. */
  teaser?: boolean
  /** The options of an options field, each with its `key` and `title`. */
  options?: ({ key: string; title: Label } & Record<string, unknown>)[]
  /** The JSON Schema of a field whose form is built from that schema. */
  schema?: JsonSchema
  /** The name of a blocks field's renderer. */
  renderer?: string
  /** The block types of a blocks field, under their stored name. */
  items?: BlockDescription[]
  /** The presets of a blocks field. */
  presets?: readonly PresetDescription[]
  /** Settings of its own type, such as `min` or `templates`. */
  [setting: string]: unknown
}

/**
 * A block type in a `FieldDescription`.
 *
 * @example
 * const blockTypes = ctx.schema().fields.flatMap((each) => each.items ?? [])
 */
export interface BlockDescription {
  /** The block type's name. */
  name: string
  /** Its title in the editor. */
  title: Label
  /** The name of its icon. */
  icon?: string
  /** The key `summary`, under its stored name. */
  head?: string
  /** Its version, if it has one. */
  version?: number
  /** The key `protected`, under its stored name. */
  private: boolean
  /** The block type that it must be indented under. */
  within?: string
  /** How the editor's palette offers it. */
  palette?: PaletteEntry
  /** Whether it is a container for other blocks. */
  container?: boolean
  /** Its fields, by the names that they are stored under. */
  fields: FieldDescription[]
  /** For each field, its `name`, the name that it is `storedAs`, and its `source`. */
  mappings: Pick<Slot, 'name' | 'storedAs' | 'source'>[]
}

/**
 * A template in a `SiteDescription`.
 *
 * @example
 * const withUrls = ctx.schema().templates.filter(({ served }) => served)
 */
export interface TemplateDescription {
  /** The template's name. */
  name: string
  /** Its title in the editor. */
  title: Label
  /** Its version, if it has one. */
  version?: number
  /** Whether its pages have a URL. This is the stored name of `hasUrl`. */
  served: boolean
  /** The grants of which a visitor needs one to see any of its pages. */
  access: readonly string[]
  /** The rules for its pages' children. */
  children?: TreeRules['children']
  /** The names of the templates that its pages' parents may have. */
  parents?: readonly string[]
  /** For a region, the path of its one page. */
  region?: string
  /** The template's `importFrom` setting. */
  importFrom?: Readonly<Stored>
  /** Its fields. */
  fields: FieldDescription[]
  /** The JSON Schema for writing a whole page. A brief description leaves it out. */
  schema?: JsonSchema
}

/**
 * The site's declarations as JSON, as `ctx.schema()` and `GET /api/schema` return them.
 *
 * @example
 * const { templates, timeZone } = ctx.schema()
 */
export interface SiteDescription {
  /** The site's templates and regions. */
  templates: TemplateDescription[]
  /** The site's fields. */
  fields: FieldDescription[]
  /** The site's roles. */
  roles: readonly string[]
  /** The site's time zone. */
  timeZone: string
  /**
   * The path of each language's home page by its code, the default first. It is absent if the site
   * declares no languages.
   */
  languages?: Readonly<Record<string, string>>
  /** The site's `imageClasses` option. */
  imageClasses: Readonly<Record<string, string>>
}

export function jsonSchemaOf(schema: v.GenericSchema): JsonSchema {
  const { $schema: _dialect, ...converted } = toJsonSchema(schema, {
    errorMode: 'ignore',
    typeMode: 'input',
    target: 'draft-2020-12',
    overrideSchema: ({ valibotSchema }) =>
      valibotSchema === recordSchema ? { type: 'object' } : undefined,
  })
  return converted
}

/** The envelope's schema, narrowed to one type and its fields. */
function narrowed(
  envelope: v.GenericSchema,
  key: string,
  name: string,
  fields: Fields,
): JsonSchema {
  const base = jsonSchemaOf(envelope)
  const entries = Object.entries(fields)
  const isRequired = ({ settings }: Field): boolean =>
    Boolean(settings.required) && settings.default === undefined
  const properties = entries.map(([each, field]) => {
    const schema: JsonSchema = isBlocksField(field)
      ? {
          type: 'array',
          items: {
            anyOf: Array.from(field.boundTypes.values(), (boundType) =>
              narrowed(blockSchema, 'type', boundType.type.name, boundType.fields),
            ),
          },
        }
      : jsonSchemaOf(field.schema)
    return [each, isRequired(field) ? schema : { anyOf: [schema, { type: 'null' }] }]
  })
  const required = entries.filter(([, field]) => isRequired(field)).map(([each]) => each)
  const values: JsonSchema = {
    type: 'object',
    properties: Object.fromEntries(properties),
    required,
    additionalProperties: false,
  }
  return { ...base, properties: { ...base.properties, [key]: { const: name }, fields: values } }
}

type AnySettings = FieldSettings & { options?: OptionSources }

function describePreset(preset: Preset): PresetDescription {
  const { title, icon, synonyms } = preset
  return { title, icon, synonyms, items: blocksIn(preset) }
}

export function describeFields(fields: Fields): FieldDescription[] {
  return Object.entries(fields).map(([name, field]) => {
    const { options, public: _public, ...settings } = field.settings as AnySettings
    const { templates } = field.selectable === 'pages' ? (settings as ReferenceSettings) : {}
    const { presets } = isBlocksField(field) ? (settings as { presets?: readonly Preset[] }) : {}
    return {
      ...settings,
      name,
      type: field.type,
      ...(publicSetting(field.settings) !== undefined && { teaser: publicSetting(field.settings) }),
      ...(templates && { templates: templateNames(templates) }),
      ...(presets && { presets: presets.map(describePreset) }),
      ...(options && { options: describeOptions(options) }),
      ...(settings.input === 'json' && { schema: jsonSchemaOf(field.schema) }),
      ...(isBlocksField(field) && {
        renderer: field.renderer.name,
        items: Array.from(field.boundTypes.values(), describeBlock),
      }),
    }
  })
}

function describeBlock({ type, fields, slots }: BoundBlockType): BlockDescription {
  const { name, title = name, icon, summary, version } = type
  const mappings = slots.map(({ name, storedAs, source }) => ({ name, storedAs, source }))
  return {
    name,
    title,
    icon,
    head: summary,
    version,
    private: type.protected === true,
    within: type.within,
    palette: type.palette,
    container: type.container,
    fields: describeFields(fields),
    mappings,
  }
}

const describeTemplate = (
  { name, definition, regionKey, access, fields, children, parents }: SiteTemplate,
  isBrief: boolean,
): TemplateDescription => ({
  name,
  title: definition.title ?? name,
  version: definition.version,
  served: definition.render !== undefined,
  access,
  children,
  parents,
  region: regionKey,
  importFrom: definition.importFrom,
  fields: describeFields(fields),
  schema: isBrief ? undefined : narrowed(pageSchema, 'template', name, fields),
})

export const describeSite = (site: Site, isBrief = false): SiteDescription => ({
  templates: Array.from(site.templates.values(), (template) => describeTemplate(template, isBrief)),
  fields: describeFields(site.fields),
  roles: site.roles,
  timeZone: site.timeZone,
  ...(site.languages.areDeclared && {
    languages: Object.fromEntries(site.languages.all.map(({ code, root }) => [code, root])),
  }),
  imageClasses: site.imageClasses,
})
