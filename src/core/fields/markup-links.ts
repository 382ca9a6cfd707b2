/** The pages and images that rich text points at. All changes go through the sanitiser. */

import type { Scope } from '../content/graph.ts'
import { hasPageLinks, linkTarget } from '../markup/link.ts'
import { type Rewrite, sanitize } from '../markup/sanitize.ts'
import { IMAGE_ID } from '../media/names.ts'
import type { Target } from '../schema/field.ts'

/** Gives each page link its page's address. One to a page that answers 404 leaves its text. */
export const toCurrentLinks =
  (scope: Scope): Rewrite =>
  (name, attributes) => {
    const { 'data-page': named, href = '', ...others } = attributes
    const id = name === 'a' && linkTarget(named)
    delete attributes['data-page']
    if (typeof id !== 'number') return name
    const page = scope.reference(id)
    if (!page?.hasUrl) return scope.isLoaded?.(id) === false ? name : ''
    for (const key of Object.keys(attributes)) delete attributes[key]
    Object.assign(attributes, { href: page.url + href.replace(/^[^#?]*/, '') }, others)
    return name
  }

/** The id in the address of an uploaded image, or of one of its sizes. */
function imageIn(url = ''): string | undefined {
  const id = /^\/media\/([^/?#]+)/.exec(url)?.[1]
  return id && IMAGE_ID.test(id) ? id : undefined
}

interface Replacers {
  /** Null leaves only the link's text. */
  page?(target: Target): Target | null
  /** Null takes the image out. */
  image?(id: string): unknown
  address?(url: string): string
}

/** Markup in which nothing is replaced stays as it is stored, sanitised or not. */
export function replaceTargets(markup: string, { page, image, address }: Replacers): string {
  if (!address && !(page && hasPageLinks(markup)) && !(image && markup.includes('/media/')))
    return markup
  let isChanged = false
  const rewrite: Rewrite = (name, attributes) => {
    const id = name === 'img' && imageIn(attributes.src)
    const given = name === 'a' ? linkTarget(attributes['data-page']) : undefined
    const target = given !== undefined && page ? page(given) : given
    const { href } = attributes
    if (address && href && given === undefined) attributes.href = address(href)
    const isGone = target === null || (id && image?.(id) === null)
    if (target !== given) attributes['data-page'] = String(target)
    if (target !== given || isGone || attributes.href !== href) isChanged = true
    return isGone ? '' : name
  }
  try {
    const rewritten = sanitize(markup, 'flow', rewrite)
    return isChanged ? rewritten : markup
  } catch (error) {
    // Nested too deeply to be read as markup, so it prints as text and has no links.
    if (error instanceof RangeError) return markup
    throw error
  }
}
