import * as v from 'valibot'
import type { Field, FieldArgument, FieldSettings } from '../schema/field.ts'
import { settingsOf } from '../schema/field.ts'
import { parseTimestamp, timestampSchema } from '../utils/time.ts'
import { parseTimestampIn } from '../utils/zones.ts'

/**
 * A date and time, written in ISO 8601. A value without a zone is in the site's time zone.
 * Templates get a `Date`, or null when empty.
 *
 * @example
 * field.datetime({ label: 'Starts', required: true })
 */
export function datetime(settings?: FieldArgument<FieldSettings<string>>): Field<Date | null> {
  const inZone = (timeZone?: string): Field<Date | null> => ({
    type: 'datetime',
    selectable: 'date',
    settings: settingsOf(settings),
    schema: timestampSchema,
    timeZone,
    bind: ({ site }) => inZone(site.timeZone === 'UTC' ? undefined : site.timeZone),
    read(stored) {
      const time = parseTimestampIn(typeof stored === 'string' ? stored : '', timeZone ?? 'UTC')
      return Number.isNaN(time) ? null : new Date(time)
    },
  })
  return inZone()
}

const isDay = (text: string): boolean => text.length === 10 && !Number.isNaN(parseTimestamp(text))

/**
 * A calendar day, which is the same in every time zone. It is written and read as text such as
 * `2026-01-31`, and is null when empty.
 *
 * @example
 * field.date('Deadline')
 */
export const date = (settings?: FieldArgument<FieldSettings<string>>): Field<string | null> => ({
  type: 'date',
  selectable: 'day',
  settings: settingsOf(settings),
  schema: v.pipe(v.string(), v.check(isDay, 'Expected a day such as 2026-01-31')),
  read(stored) {
    // It may have been a timestamp before.
    const day = String(stored).slice(0, 10)
    return isDay(day) ? day : null
  },
})
