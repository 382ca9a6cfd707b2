import * as v from 'valibot'
import type { Scope } from '../../content/graph.ts'
import { messageOf } from '../../refusal.ts'
import { type Html, html, raw } from '../../render/html.ts'
import { FOREIGN_TAG } from '../allowed-markup.ts'
import { type Field, type FieldArgument, type FieldSettings, settingsOf } from '../field.ts'
import { sanitize } from '../sanitize.ts'
import { textSchema } from '../values.ts'

export interface MarkupSettings extends FieldSettings<string> {
  /** The classes that editors can toggle on an image, with their titles. By default the site's. */
  imageClasses?: Readonly<Record<string, string>>
}

/** A link that names its page, and so follows it when it moves. */
const PAGE_LINK = /<a [^>]*?data-page="([^"]*)"[^>]*>/g

function withCurrentLinks(markup: string, scope: Scope): string {
  return markup.replace(PAGE_LINK, (tag, id) => {
    const url = scope.reference(Number(id))?.url
    const plain = tag.replace(/ data-page="[^"]*"/, '')
    if (!url) return plain
    const suffix = / href="[^"#?]*([^"]*)"/.exec(plain)?.[1] ?? ''
    return `<a href="${url}${suffix}"${plain.slice(2).replace(/ href="[^"]*"/, '')}`
  })
}

/** Finds a tag other than the commonest, bare ones. Most text has none, and needs no closer look. */
const NOTABLE_TAG = /<(?!\/?(?:em|p|strong|li|ul|br)>)/

function read(stored: unknown, scope: Scope): Html {
  if (typeof stored !== 'string') return raw('')
  if (!NOTABLE_TAG.test(stored)) return raw(stored)
  try {
    // What was stored while the field had another type has not been through the sanitiser.
    const clean = FOREIGN_TAG.test(stored) ? sanitize(stored) : stored
    return raw(clean.includes('data-page') ? withCurrentLinks(clean, scope) : clean)
  } catch {
    return html`${stored}`
  }
}

function markupField(
  type: string,
  holds: 'flow' | 'inline',
  settings: MarkupSettings,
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
    relink(stored, { page }, steps, name) {
      if (!page || typeof stored !== 'string' || !stored.includes('data-page')) return stored
      return stored.replace(PAGE_LINK, (tag, given: string) => {
        const target = page({
          target: /^\d+$/.test(given) ? Number(given) : given,
          steps,
          name,
          field,
        })
        return tag.replace(/ data-page="[^"]*"/, () =>
          target === null ? '' : ` data-page="${target}"`,
        )
      })
    },
  }
  return field
}

/** Rich text of any length, sanitised when it is written. */
export const markup = (settings?: FieldArgument<MarkupSettings>): Field<Html> =>
  markupField('markup', 'flow', settingsOf(settings))

/** One line of rich text: emphasis and links, but no paragraphs or lists. */
export const markupLine = (settings?: FieldArgument<FieldSettings<string>>): Field<Html> =>
  markupField('markupLine', 'inline', settingsOf(settings))
