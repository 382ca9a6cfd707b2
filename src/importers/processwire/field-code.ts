/** The TypeScript for one field of a ProcessWire field export. */

import { parse } from '../../core/selector/parse.ts'
import { isRecord } from '../../core/utils/json.ts'
import { literal } from '../shared/code/literal.ts'
import { plainName } from './names.ts'

export type Exported = Record<string, unknown>

const textOr = (value: unknown): string | undefined =>
  typeof value === 'string' && value ? value : undefined
const numberOr = (value: unknown): number | undefined =>
  value === '' || value == null || Number.isNaN(Number(value)) ? undefined : Number(value)

export const commonSettings = ({
  label,
  description,
  notes,
  required,
  columnWidth,
}: Exported): Exported => ({
  label: textOr(label),
  description: textOr(description),
  notes: textOr(notes),
  required: Number(required) ? true : undefined,
  columnWidth: Number(columnWidth) % 100 || undefined,
})

const INPUTS: Record<string, string> = {
  InputfieldRadios: 'radios',
  InputfieldCheckboxes: 'checkboxes',
  InputfieldSelectMultiple: 'multiselect',
  InputfieldAsmSelect: 'ordered',
  InputfieldTextTags: 'ordered',
}

/** Lines such as `2=h1|Heading 1`. The ids stay the keys, since pages store those. */
function optionsIn({ export_options: given }: Exported): Exported {
  const lines = String(isRecord(given) ? given.default : (given ?? '')).split(/\r?\n/)
  return Object.fromEntries(
    lines.flatMap((line) =>
      /^\d+=/.test(line) ? [[Number.parseInt(line, 10), line.slice(line.indexOf('=') + 1)]] : [],
    ),
  )
}

export interface Around {
  /** The name of the template with this name or id, if it is in the export. */
  template(nameOrId: unknown): string | undefined
  note(message: string): void
}

function restrictions(field: Exported, { template, note }: Around): Exported {
  const given = [field.template_id, ...Object.values(field.template_ids ?? {})].filter(Boolean)
  const templates = [...new Set(given.map(template))]
  let selector = textOr(field.findPagesSelector) ?? textOr(field.findPagesSelect)
  try {
    if (selector && /\bpage\./.test(selector))
      throw new Error('It depends on the page being edited')
    if (selector) parse(selector)
  } catch (error) {
    note(`Its selector is left out. ${(error as Error).message}`)
    selector = undefined
  }
  if (templates.includes(undefined))
    note('It is limited to a template that is not in the export, and now accepts any')
  if (field.findPagesCode) note('Its PHP code for finding pages is left out')
  return {
    templates:
      templates.length > 0 && !templates.includes(undefined)
        ? templates.map((name) => plainName(name as string))
        : undefined,
    parent: textOr(field.parent_id)?.match(/^\/.*/)?.[0],
    selector,
    allowUnpublished: field.allowUnpub ? true : undefined,
    addable: field.addable ? true : undefined,
    nullPage: Number(field.derefAsPage) === 2 ? true : undefined,
  }
}

function kindOf(
  field: Exported,
  around: Around,
): [builder: string, settings?: Exported] | undefined {
  const type = String(field.type).replace(/^Fieldtype|Language$/g, '')
  const range = { min: numberOr(field.min), max: numberOr(field.max) }
  if (type === 'Text' || type === 'PageTitle')
    return ['text', { maxLength: Number(field.maxlength) || undefined }]
  if (type === 'Textarea')
    return [
      Number(field.contentType) || /CKEditor|TinyMCE/.test(String(field.inputfieldClass))
        ? 'richText'
        : 'textarea',
      { searchable: true },
    ]
  if (type === 'Integer') return ['number', { ...range, integer: true }]
  if (type === 'Float' || type === 'Decimal') return ['number', range]
  if (type === 'Checkbox' || type === 'Toggle') return ['checkbox']
  if (['Datetime', 'Email', 'URL'].includes(type)) return [type.toLowerCase()]
  if (type === 'Image') return [Number(field.maxFiles) === 1 ? 'image' : 'images']
  if (type === 'Page')
    return [Number(field.derefAsPage) ? 'page' : 'pages', restrictions(field, around)]
  const options = type === 'Options' ? optionsIn(field) : {}
  return Object.keys(options).length > 0
    ? ['options', { options, input: INPUTS[String(field.inputfieldClass)] }]
    : undefined
}

/** The call that declares it; undefined for a type that has no counterpart. `isShareable` is for a page of a site in several languages. */
export function fieldCode(
  field: Exported,
  around: Around,
  isShareable = false,
): { code: string; builder: string } | undefined {
  const [builder, settings] = kindOf(field, around) ?? []
  if (!builder) return void around.note(`It is left out: there is no field type for ${field.type}`)
  if (field.showIf || field.requiredIf)
    around.note('Its conditions (showIf, requiredIf) are left out')
  const formatters = Object.values(field.textformatters ?? {}).filter(
    (name) => name !== 'TextformatterEntities',
  )
  if (formatters.length > 0)
    around.note(`Its text formatters are left out: ${formatters.join(', ')}`)
  // References and images have counterparts, or alt texts, in each language.
  const shared = (isShareable && !/Language$|Page$|Image$/.test(String(field.type))) || undefined
  const common = { ...commonSettings(field), ...(field.requiredIf ? { required: undefined } : {}) }
  return { builder, code: `field.${builder}(${literal({ ...common, ...settings, shared })})` }
}
