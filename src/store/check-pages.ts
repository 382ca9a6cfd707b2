import { type PageRecord, storedFields } from '../content/record.ts'
import { IMAGE_ID } from '../media/names.ts'
import type { Check, Finding } from '../protocol/operations.ts'
import { checkFields, referencesIn, relinkFields } from '../schema/field.ts'
import { Place, quote } from '../schema/place.ts'
import { pathOf } from '../url/path.ts'
import type { Database } from './database.ts'
import { readMedia } from './media.ts'
import { readRowsAfter, readTargets } from './read-pages.ts'
import { toRecord } from './rows.ts'

const PAGES_PER_STEP = 250
/** Finds what follows `/media/` in an address on the site itself. */
const MEDIA_URL = /(?<=(?<![\w.])\/media\/)[\w-]+\.\w+/g

/** Holds some stored pages to the site's code, as if they were written anew. */
export async function checkPages(db: Database, after: string): Promise<Check> {
  const { site } = db
  const records: PageRecord[] = (await readRowsAfter(db, after, PAGES_PER_STEP)).map(toRecord)
  const wanted: [target: string | number, kind: 'page' | 'image', place: Place][] = []

  const places = records.map((record) => {
    const place = new Place([], [], { importing: true })
    const declared = site.templates.get(record.template)?.fields
    if (!declared) place.at('template').report(`No template is named ${quote(record.template)}`)
    else
      checkFields(
        declared,
        relinkFields(declared, storedFields(record), {}),
        undefined,
        place.at('fields'),
      )
    for (const { target, steps } of referencesIn(declared ?? {}, storedFields(record))) {
      wanted.push([target, 'page', place.at('fields', ...steps)])
    }
    const held = new Set<string>()
    relinkFields(declared ?? {}, storedFields(record), {
      image(id, steps) {
        held.add(id)
        wanted.push([id, 'image', place.at('fields', ...steps)])
      },
    })
    // Any text can have an image's address, such as Markdown or a link.
    for (const [name, value] of Object.entries(storedFields(record))) {
      for (const id of new Set(JSON.stringify(value).match(MEDIA_URL)).difference(held))
        if (IMAGE_ID.test(id)) wanted.push([id, 'image', place.at('fields', name)])
    }
    for (const grant of record.access.filter((each) => !site.roles.includes(each)))
      place.at('access').report(`The site has no role ${quote(grant)}`)
    return place
  })

  const of = (kind: string): (string | number)[] => [
    ...new Set(wanted.filter((each) => each[1] === kind).map(([target]) => target)),
  ]
  const [pages, images] = await Promise.all([
    readTargets(db, of('page')),
    readMedia(db, of('image') as string[]),
  ])
  const found = new Set(
    [...pages.filter(({ isPromised }) => !isPromised), ...images].map(({ id }) => id),
  )
  for (const [target, kind, place] of wanted) {
    if (!found.has(target)) place.report(`The ${kind} ${target} is referenced, but is gone`)
  }
  const findings = records.flatMap(({ key }, index): Finding[] =>
    (places[index] as Place).faults.map((fault) => ({ page: pathOf(key), ...fault })),
  )
  return { checked: records.length, findings, next: records.at(-1)?.key ?? null }
}
