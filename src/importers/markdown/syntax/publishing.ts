/** Whether and since when a file is public, in every way that generators have of saying so. */

import { excerptOf, type Warn } from '../../../core/protocol/import-notes.ts'
import { STATUSES, type Status } from '../../../core/schema/page-input.ts'
import { listOf } from '../../../core/utils/json.ts'
import { formatTimestamp, parseTimestamp } from '../../../core/utils/time.ts'
import { parseTimestampIn } from '../../../core/utils/zones.ts'
import { parseDate } from '../../shared/dates.ts'
import type { Matter } from './matter.ts'

const CREATED = [
  'created',
  'date.created',
  'date',
  'pubDate',
  'pubDatetime',
  'publishDate',
  'publishedAt',
  'datePublished',
  'createdAt',
]
const MODIFIED = [
  'modified',
  'lastmod',
  'last_modified_at',
  'date.updated',
  'updated',
  'updatedDate',
  'updatedAt',
  'modDatetime',
  'lastUpdated',
  'last_update.date',
]
const PUBLIC_STATUS = /^(?:publish|public|live|new|deprecated)$/i

/** Whether some keys, of a file or for all in a folder, keep a page from being built. */
export function isDraft(matter: Matter, isField: (name: string) => boolean = () => false): boolean {
  const says = (answer: boolean, ...paths: string[]): boolean =>
    paths.filter((path) => !isField(path) && matter.flag(path) === answer).length > 0
  // Each is asked, so that none is told as unknown.
  return [
    matter.flag('draft') === true,
    matter.flag('published') === false,
    matter.value('permalink') === false,
    matter.value('eleventyComputed.permalink') === false,
    ['build.render', '_build.render'].some((path) =>
      /^(?:false|never|link)$/.test(String(matter.value(path))),
    ),
    !isField('visibility') && /^(?:private|members|paid)$/i.test(matter.text('visibility') ?? ''),
    /^draft$/i.test(matter.text('status')?.trim() ?? ''),
    says(true, 'isDraft', 'private', 'password', 'headless'),
    says(false, 'publish', 'dg-publish', 'public'),
  ].includes(true)
}

export interface Dates {
  created?: string
  modified?: string
  published?: string
  /** As it is written, for a field. */
  date?: string
}

/** A day becomes a timestamp that has this day both in UTC and on the site. */
function toTimestamp(date: string, timeZone: string): string {
  const local = parseTimestampIn(date, timeZone)
  return formatTimestamp(date.length === 10 ? Math.max(local, parseTimestamp(date)) : local)
}

function dateUnder(matter: Matter, paths: readonly string[], warn: Warn): string | undefined {
  for (const path of paths) {
    const { written, value } = matter.find(path) ?? {}
    if (
      value === undefined ||
      typeof value === 'boolean' ||
      (path === 'date' && Object.hasOwn(Object(value), 'created'))
    )
      continue
    const date = parseDate(String(value))
    if (date) return date
    if (path !== 'published')
      warn(
        'value',
        `"${written}" in the front matter is no date that can be read, and is left out`,
        written,
      )
    else if (!/^(?:true|false|yes|no|on|off)$/i.test(String(value)))
      warn(
        'value',
        '"published" in the front matter is neither a date nor true or false, and is left out',
        written,
      )
  }
  return undefined
}

export function datesOf(matter: Matter, file: string, timeZone: string, warn: Warn): Dates {
  const inName = /(?:^|\/)(\d{4}-\d\d?-\d\d?)(?:[-_. ][^/]*)?(?:\/index\.\w+)?$/.exec(file)?.[1]
  const published = dateUnder(matter, ['published', 'publishDate', 'pubDate'], warn)
  const date = dateUnder(matter, CREATED, warn) ?? (inName && parseDate(inName))
  const timestamps = Object.entries({
    created: date,
    published,
    modified: dateUnder(matter, MODIFIED, warn),
  })
  return {
    date: date ?? published,
    ...Object.fromEntries(
      timestamps.flatMap(([key, each]) => (each ? [[key, toTimestamp(each, timeZone)]] : [])),
    ),
  }
}

export interface PublishingStatus {
  status?: Status
  /** For one that waits for its date. */
  publishAt?: string
}

/** `inherited` says why its place makes it a draft, which only its own `status` overrules. */
export function statusOf(
  matter: Matter,
  { created, published = created }: Dates,
  inherited: string | undefined,
  isField: (name: string) => boolean,
  warn: Warn,
): PublishingStatus {
  const status = matter.text('status')?.trim()
  const isHidden = ['unlisted', 'hidden'].some((name) => !isField(name) && matter.flag(name))
  const expiry = dateUnder(matter, ['expiryDate', 'unpublishDate'], warn)
  const held = (reason: string, near?: string): PublishingStatus => {
    warn('unpublished', reason, near)
    return { status: 'unpublished' }
  }
  // What it says of others is read with the folder.
  if (listOf(matter.find('cascade')?.value).some((each) => !Object(each).draft))
    matter.putBack('cascade')
  if (isDraft(matter, isField)) return held('Its front matter says that it is not public')
  const own = STATUSES.find((each) => each === status?.toLowerCase())
  if (own) return { status: own }
  if (status && !PUBLIC_STATUS.test(status))
    return held(
      `The status "${excerptOf(status)}" is not known. To pass it over, map the key to nothing: --keys status:`,
      'status',
    )
  if (inherited) return held(inherited)
  if (expiry && parseTimestamp(expiry) <= Date.now()) return held('It has expired')
  if (expiry) warn('value', `It is not taken down at its expiry, ${expiry}`)
  // In a file that was written for a template of this site, a date is only a value.
  if (published && parseTimestamp(published) > Date.now() && !matter.value('template'))
    return { ...held(`Its date is ${published}, which is yet to come`), publishAt: published }
  return isHidden ? { status: 'hidden' } : {}
}
