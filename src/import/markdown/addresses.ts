/** The name that a file asks for, and the addresses that it had. */
import { stemOf } from '../file-names.ts'
import type { Matter } from './matter.ts'

export interface Addresses {
  slug?: string
  /** From the root, or else relative to the page's parent. */
  former: string[]
  /** Obsidian's aliases, which are other titles. */
  names: string[]
}

/** Where Jekyll puts a post unless it is told otherwise. */
function postAddress(file: string, matter: Matter, slug: string | undefined): string[] {
  const [, folders, day = '', title] =
    /^(.*?)_posts\/(?:.*\/)?(\d{4}-\d\d-\d\d)-([^/]+)\.\w+$/.exec(file) ?? []
  if (!title) return []
  const categories = matter
    .list('categories', 'category')
    .flatMap((each) => each.toLowerCase().split(' '))
  return [`/${folders}${[...categories, ...day.split('-'), slug ?? title].join('/')}.html`]
}

export function addressesOf(matter: Matter, file: string): Addresses {
  const given = matter.text('slug')?.trim()
  const last = given?.replace(/^\/|\/$/g, '')
  // One with several names could be the same as a sibling's in its last.
  const slug = last && !last.includes('/') ? last : undefined
  const [names = [], paths = []] = [true, false].map((isName) =>
    matter
      .list('aliases', 'alias')
      .filter((alias) => /^(?!\/|https?:).*[\s\p{Lu}]/u.test(alias) === isName),
  )
  const absolute = ['permalink', 'url']
    .flatMap((key) => {
      const { written = '', value } = matter.find(key) ?? {}
      // A pattern, or the address of another site.
      if (typeof value !== 'string' || !/[:{]/.test(value))
        return typeof value === 'string' ? value : []
      matter.putBack(written)
      return []
    })
    .concat(matter.list('redirect_from'))
    .map((path) => path.replace(/^\/?/, '/'))
  const id = matter.text('id')
  return {
    slug,
    names,
    former: [
      ...paths,
      ...absolute,
      ...(given && (!slug || given.startsWith('/')) ? [given] : []),
      ...(id && !given && id !== stemOf(file) ? [id] : []),
      ...(absolute.length > 0 ? [] : postAddress(file, matter, slug)),
    ],
  }
}
