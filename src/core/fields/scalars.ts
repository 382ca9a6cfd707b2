import * as v from 'valibot'
import { isSafeLink, LINK_EXPECTATION, withScheme } from '../markup/link.ts'
import {
  type Field,
  type FieldArgument,
  type FieldSettings,
  type Linker,
  settingsOf,
} from '../schema/field.ts'
import { parseColor } from '../utils/color.ts'
import { textSchema } from '../utils/json.ts'

/** The settings of `field.text` and `field.textarea`. */
export interface TextSettings extends FieldSettings<string> {
  /**
   * The most characters that a write may have.
   *
   * @example
   * field.text({ label: 'Headline', maxLength: 60 })
   */
  maxLength?: number
}

/** The settings of `field.number`. */
export interface NumberSettings extends FieldSettings<number> {
  /**
   * The lowest value allowed.
   *
   * @example
   * field.number({ label: 'Price', min: 0 })
   */
  min?: number
  /**
   * The highest value allowed.
   *
   * @example
   * field.number({ label: 'Stars', min: 1, max: 5 })
   */
  max?: number
  /**
   * Allows only whole numbers.
   *
   * @example
   * field.number({ label: 'Seats', integer: true })
   */
  integer?: boolean
}

const readText = (stored: unknown): string =>
  typeof stored === 'string' || typeof stored === 'number' ? String(stored) : ''

/** Code, which is matched only to be passed over, or the path of a link or of a link's definition. */
const MARKDOWN_LINK = /(`+|~~~+)[\s\S]*?\1|(\]\(<?|^ {0,3}\[[^\]\n]+\]: +<?)(\/[^\s<>()]*)/gm

const relinkMarkdown = (stored: unknown, { address }: Linker): unknown =>
  address && typeof stored === 'string'
    ? stored.replace(MARKDOWN_LINK, (whole, _fence, lead, path) =>
        path ? lead + address(path) : whole,
      )
    : stored

function plainText(type: string, argument?: FieldArgument<TextSettings>): Field<string> {
  const settings = settingsOf(argument)
  const { maxLength } = settings
  const schema = maxLength === undefined ? textSchema : v.pipe(textSchema, v.maxLength(maxLength))
  return { type, settings, schema, selectable: type === 'text' ? 'text' : 'prose', read: readText }
}

/**
 * One line of plain text. The value is a string, and `''` when empty.
 *
 * @example
 * field.text({ label: 'Subtitle', maxLength: 80 })
 */
export const text = (settings?: FieldArgument<TextSettings>): Field<string> =>
  plainText('text', settings)

/**
 * Several lines of plain text. The value is a string, and `''` when empty.
 *
 * @example
 * field.textarea('Lead')
 */
export function textarea(settings?: FieldArgument<TextSettings>): Field<string> {
  const field = plainText('textarea', settings)
  return field.settings.input === 'markdown' ? { ...field, relink: relinkMarkdown } : field
}

/**
 * A link that cannot run a script. It is relative, or uses `http`, `https`, `mailto`, `tel` or
 * `sms`. An address such as `www.example.org/shop`, or an email address, gets its scheme added. The
 * value is a string, and `''` when empty.
 *
 * @example
 * field.url('Website')
 */
export const url = (settings?: FieldArgument<FieldSettings<string>>): Field<string> => ({
  type: 'url',
  selectable: 'text',
  settings: settingsOf(settings),
  schema: v.pipe(
    textSchema,
    v.trim(),
    v.transform(withScheme),
    v.check(isSafeLink, LINK_EXPECTATION),
  ),
  relink: (stored, { address }) =>
    address && typeof stored === 'string' ? address(stored) : stored,
  read(stored) {
    if (typeof stored !== 'string' || !isSafeLink(stored)) return ''
    // What was stored without a scheme may be a relative link that works, unless it plainly is none.
    return /^www\.|@/i.test(stored) ? withScheme(stored) : stored
  },
})

/**
 * A checkbox. The value is a boolean, and `false` when empty.
 *
 * @example
 * field.checkbox({ label: 'In stock', default: true })
 */
export const checkbox = (settings?: FieldArgument<FieldSettings<boolean>>): Field<boolean> => ({
  type: 'checkbox',
  selectable: 'number',
  settings: settingsOf(settings),
  schema: v.boolean(),
  read: (stored) => stored === true,
})

/**
 * A number. The value is null when empty.
 *
 * @example
 * field.number({ label: 'Seats', min: 1, integer: true })
 */
export function number(argument?: FieldArgument<NumberSettings>): Field<number | null> {
  const settings = settingsOf(argument)
  let schema: v.GenericSchema<number> = settings.integer
    ? v.pipe(v.number(), v.integer())
    : v.pipe(v.number(), v.finite())
  if (settings.min !== undefined) schema = v.pipe(schema, v.minValue(settings.min))
  if (settings.max !== undefined) schema = v.pipe(schema, v.maxValue(settings.max))
  return {
    type: 'number',
    selectable: 'number',
    settings,
    schema,
    read: (stored) => (typeof stored === 'number' ? stored : null),
  }
}

/**
 * A number from 0 to 100. The value is null when empty.
 *
 * @example
 * field.percent('Discount')
 */
export const percent = (settings?: FieldArgument<FieldSettings<number>>): Field<number | null> => ({
  ...number({ ...settingsOf(settings), min: 0, max: 100 }),
  type: 'percent',
})

/**
 * An email address. The value is a string, and `''` when empty.
 *
 * @example
 * field.email('Contact')
 */
export const email = (settings?: FieldArgument<FieldSettings<string>>): Field<string> => ({
  ...text(settings),
  type: 'email',
  schema: v.pipe(
    textSchema,
    v.trim(),
    v.maxLength(254),
    v.regex(
      /^(?:[^\s@<>"(),:;?&]+@[^\s@<>"(),:;?&]+\.[^\s@<>"(),:;?&.]+)?$/,
      'Expected an email address',
    ),
  ),
})

/**
 * A colour, written in hex as `#1e87f0`, `#F0A` or `1e87f0`. Templates get `#rrggbb` in lower case,
 * which is safe to print into CSS. The value is `''` when empty, or when the stored value or the
 * default is not a hex colour.
 *
 * The editor shows a colour well and a text box. Emptying the box brings the default back.
 *
 * @example
 * field.color({ label: 'Accent', default: '#1e87f0' })
 */
export const color = (settings?: FieldArgument<FieldSettings<string>>): Field<string> => ({
  ...text(settings),
  type: 'color',
  schema: v.pipe(
    textSchema,
    v.trim(),
    v.check((value) => !value || !!parseColor(value), 'Expected a hex colour, such as #1e87f0'),
    v.transform<string, string>(parseColor),
  ),
  read: parseColor,
})
