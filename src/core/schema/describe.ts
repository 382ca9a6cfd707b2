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

export type PresetDescription = Omit<Preset, 'blocks'> & { items: Preset['blocks'] }

export interface FieldDescription extends Omit<FieldSettings, 'public' | 'teaser'> {
  name: string
  type: string
  /** The setting `public`. */
  teaser?: boolean
  options?: ({ key: string; title: Label } & Record<string, unknown>)[]
  /** For a field whose form is made from its JSON Schema. */
  schema?: JsonSchema
  renderer?: string
  items?: BlockDescription[]
  presets?: readonly PresetDescription[]
  /** Settings of its own type, such as `min` or `templates`. */
  [setting: string]: unknown
}

export interface BlockDescription {
  name: string
  title: Label
  icon?: string
  head?: string
  version?: number
  private: boolean
  /** The type of block that it must be indented under. */
  within?: string
  palette?: PaletteEntry
  container?: boolean
  /** By the names that they are stored under. */
  fields: FieldDescription[]
  mappings: Pick<Slot, 'name' | 'storedAs' | 'source'>[]
}

export interface TemplateDescription {
  name: string
  title: Label
  version?: number
  /** Whether its pages have a URL. */
  served: boolean
  /** The grants of which all its pages need one. */
  access: readonly string[]
  children?: TreeRules['children']
  parents?: readonly string[]
  /** For a region, the path of its one page. */
  region?: string
  importFrom?: Readonly<Stored>
  fields: FieldDescription[]
  /** Of a whole page, as it is written. It is most of a description, and a brief one lacks it. */
  schema?: JsonSchema
}

export interface SiteDescription {
  templates: TemplateDescription[]
  fields: FieldDescription[]
  roles: readonly string[]
  timeZone: string
  /** Each one's home page by its code, the default first. Absent where the site declares none. */
  languages?: Readonly<Record<string, string>>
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

type AnySettings = ReferenceSettings & { options?: OptionSources; presets?: readonly Preset[] }

function describePreset(preset: Preset): PresetDescription {
  const { title, icon, synonyms } = preset
  return { title, icon, synonyms, items: blocksIn(preset) }
}

export function describeFields(fields: Fields): FieldDescription[] {
  return Object.entries(fields).map(([name, field]) => {
    const {
      options,
      templates,
      presets,
      public: _public,
      ...settings
    } = field.settings as AnySettings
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
