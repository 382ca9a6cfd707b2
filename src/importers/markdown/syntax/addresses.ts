/** The name that a file asks for, and the addresses that it had. */
import { own } from '../../../core/utils/json.ts'
import { stemOf } from '../../shared/file-names.ts'
import type { Matter } from './matter.ts'

export interface Addresses {
  /** The name that the file asks for its page. */
  slug?: string
  /** The page's old addresses, from the root or relative to the page's parent. */
  former: string[]
  /** Obsidian's aliases, which are other titles of the page. */
  names: string[]
  /** For a Jekyll post, the parts that its address is made of. */
  post?: Record<string, string>
}

const PERMALINK_STYLES = {
  date: '/:categories/:year/:month/:day/:title.html',
  pretty: '/:categories/:year/:month/:day/:title/',
  none: '/:categories/:title.html',
}

function postParts(file: string, matter: Matter, slug: string | undefined): Addresses['post'] {
  const [, folders, year = '', month = '', day = '', name] =
    /^(.*?)_posts\/(?:.*\/)?(\d{4})-(\d\d)-(\d\d)-([^/]+)\.\w+$/.exec(file) ?? []
  if (!name) return undefined
  const categories =
    folders + matter.list('categories', 'category').join('/').toLowerCase().replaceAll(' ', '/')
  const title = slug ?? name
  return {
    categories,
    year,
    month,
    day,
    title,
    slug: title,
    i_month: String(+month),
    i_day: String(+day),
    output_ext: '.html',
  }
}

/** With the one that Jekyll gave to a post, by the site's `permalink`. */
export function formerAddresses(
  { former = [], post }: Partial<Addresses>,
  permalink = 'date',
): string[] {
  const address =
    post &&
    (own(PERMALINK_STYLES, permalink) ?? permalink).replace(
      /:([a-z_]+)/g,
      (part, name) => own(post, name) ?? part,
    )
  return address && !address.includes(':')
    ? [...former, `/${address}`.replace(/\/+/g, '/')]
    : former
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
    ],
    post: absolute.length > 0 ? undefined : postParts(file, matter, slug),
  }
}
