import * as v from 'valibot'
import type { Scope } from '../content/graph.ts'
import { type Html, html, raw } from '../html/html.ts'
import { FOREIGN_TAG } from '../markup/allowed-markup.ts'
import { removalNote, sanitize } from '../markup/sanitize.ts'
import { type Field, type FieldArgument, type FieldSettings, settingsOf } from '../schema/field.ts'
import { messageOf } from '../utils/errors.ts'
import { textSchema } from '../utils/json.ts'
import { replaceTargets } from './markup-links.ts'
import { NEEDS_FINISH, printable } from './markup-output.ts'

/** The settings of `field.richText`. */
export interface RichTextSettings extends FieldSettings<string> {
  /**
   * The classes that editors can toggle on an image in the text, with their titles. The default is
   * the `imageClasses` option of `createWorker`.
   *
   * @example
   * field.richText({ imageClasses: { rounded: 'Rounded corners' } })
   */
  imageClasses?: Readonly<Record<string, string>>
}

/** Finds a tag other than the commonest, bare ones. Most text has none, and needs no closer look. */
const NOTABLE_TAG = /<(?!\/?(?:em|p|strong|li|ul|br)>)/

function read(stored: unknown, scope: Scope): Html {
  if (typeof stored !== 'string') return raw('')
  if (!NOTABLE_TAG.test(stored)) return raw(stored)
  try {
    // What was stored while the field had another type has not been through the sanitiser.
    return NEEDS_FINISH.test(stored) || FOREIGN_TAG.test(stored)
      ? printable(stored, scope)
      : raw(stored)
  } catch {
    return html`${stored}`
  }
}

function richTextField(
  type: string,
  holds: 'flow' | 'inline',
  settings: RichTextSettings,
): Field<Html> {
  const field: Field<Html> = {
    type,
    settings,
    selectable: 'markup',
    read,
    schema: v.pipe(
      textSchema,
      v.rawTransform(({ dataset, addIssue, NEVER }) => {
        try {
          return sanitize(dataset.value, holds)
        } catch (error) {
          addIssue({ message: messageOf(error) })
          return NEVER
        }
      }),
    ),
    check(input, _previous, validation) {
      // `this`, since a mapped field has a schema of its own.
      const kept = validation.parse(this.schema, input)
      const note = kept !== undefined && kept !== input && removalNote(String(input), holds)
      if (note) validation.note(note)
      return kept
    },
    relink(stored, { page, image, address }, steps, name) {
      if (typeof stored !== 'string') return stored
      return replaceTargets(stored, {
        page: page && ((target) => page({ target, steps, name, field })),
        image: image && ((id) => image(id, steps)),
        address,
      })
    },
  }
  return field
}

/**
 * Rich text of any length, written as HTML and sanitised on each write. Templates get `Html`, which
 * prints without escaping.
 *
 * @example
 * field.richText('Body')
 */
export const richText = (settings?: FieldArgument<RichTextSettings>): Field<Html> =>
  richTextField('markup', 'flow', settingsOf(settings))

/**
 * One line of rich text. It allows inline elements such as emphasis and links, but no paragraphs or
 * lists. Templates get `Html`.
 *
 * @example
 * field.richTextLine('Caption')
 */
export const richTextLine = (settings?: FieldArgument<FieldSettings<string>>): Field<Html> =>
  richTextField('markupLine', 'inline', settingsOf(settings))
