import * as v from 'valibot'
import { messageOf } from '../../refusal.ts'
import { type Html, html, raw } from '../../render/html.ts'
import { FOREIGN_TAG } from '../allowed-markup.ts'
import { type Field, type FieldArgument, type FieldSettings, settingsOf } from '../field.ts'
import { sanitize } from '../sanitize.ts'
import { textSchema } from '../values.ts'

/** What was stored while the field had another type has not been through the sanitiser. */
function readMarkup(stored: unknown): Html {
  if (typeof stored !== 'string') return raw('')
  try {
    return raw(FOREIGN_TAG.test(stored) ? sanitize(stored) : stored)
  } catch {
    return html`${stored}`
  }
}

/** Rich text, sanitised when it is written. */
export const markup = (settings?: FieldArgument<FieldSettings<string>>): Field<Html> => ({
  type: 'markup',
  selectable: 'markup',
  settings: settingsOf(settings),
  schema: v.pipe(
    textSchema,
    v.rawTransform(({ dataset, addIssue, NEVER }) => {
      try {
        return sanitize(dataset.value)
      } catch (error) {
        addIssue({ message: messageOf(error) })
        return NEVER
      }
    }),
  ),
  read: readMarkup,
})
