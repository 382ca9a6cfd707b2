import * as v from 'valibot'
import { messageOf } from '../../refusal.ts'
import { type Html, raw } from '../../render/html.ts'
import { type Field, type FieldArgument, type FieldSettings, settingsOf } from '../field.ts'
import { sanitize } from '../sanitize.ts'
import { textSchema } from '../values.ts'

/** Rich text, sanitised when it is written. */
export const markup = (settings?: FieldArgument<FieldSettings<string>>): Field<Html> => ({
  type: 'markup',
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
  read: (stored) => raw(typeof stored === 'string' ? stored : ''),
})
