/** Rich text as it is printed: with current links, ids for its link targets, and sized images. */

import { Context } from '../content/context.ts'
import type { Scope } from '../content/graph.ts'
import type { Html } from '../html/html.ts'
import { raw } from '../html/html.ts'
import { Anchors, isHeading, targetsIn } from '../markup/anchors.ts'
import type { Rewrite } from '../markup/sanitize.ts'
import { sanitize } from '../markup/sanitize.ts'
import { Image } from '../media/image.ts'
import { IMAGE_ID } from '../media/names.ts'
import { literalName } from '../url/name-from.ts'
import { unescaped } from '../url/path.ts'
import { toCurrentLinks } from './markup-links.ts'

const WIDTHS = [400, 800, 1200, 1800]
const WIDEST = 1200

/** Finds what `printable` would change in sanitised markup. */
export const NEEDS_FINISH = /<h[1-6]| (?:id|align|data-page)="|href="#|src="\/media\//

function withAnchors(markup: string, anchors: Anchors): Rewrite {
  const { ids, headings } = targetsIn(markup)
  // Given ids first, so that a new heading never takes one away.
  const given = new Map(Array.from(new Set(ids), (id) => [id, anchors.claim(id)]))
  const made = headings.map((text) => [literalName(text), anchors.claim(text, true)] as const)
  const byText = new Map(made.toReversed())
  const placed = new Set<string>()
  const idFor = (name: string): string | undefined =>
    given.get(name) ??
    anchors.findGiven(name) ??
    byText.get(literalName(name)) ??
    anchors.findHeading(name)

  return (name, attributes) => {
    const { id, href } = attributes
    const own = id ? !placed.has(id) && given.get(id) : isHeading(name) && made.shift()?.[1]
    if (id) placed.add(id)
    if (own) attributes.id = own
    else delete attributes.id
    // A link that names no target of the content may be for one of the layout.
    const target = href?.startsWith('#') && href !== '#' && idFor(unescaped(href.slice(1)))
    if (target) attributes.href = `#${target}`
    for (const key of ['headers', 'aria-describedby']) {
      if (attributes[key])
        attributes[key] = attributes[key].replace(/\S+/g, (each) => idFor(each) ?? each)
    }
    return name
  }
}

function sizeImage(attributes: Record<string, string>, scope: Scope): void {
  const id = attributes.src?.slice('/media/'.length) ?? ''
  if (!attributes.src?.startsWith('/media/') || !IMAGE_ID.test(id)) return
  const image = new Image(id, '', scope.state?.request.variantKey)
  const [wide = 0, high = 0] = [attributes.width, attributes.height].map((side) =>
    Math.max(Number(side) || 0, 0),
  )
  const width = Math.round(wide || (high * image.width) / image.height) || image.width
  const shown = Math.min(width, WIDEST)
  Object.assign(attributes, {
    src: image.size(shown).url,
    srcset: image.srcset(WIDTHS),
    sizes: `(min-width: ${shown}px) ${shown}px, 100vw`,
    width: String(width),
    height: String(high || Math.round((width * image.height) / image.width)),
    loading: attributes.loading ?? 'lazy',
  })
}

export function printable(markup: string, scope: Scope): Html {
  const anchor = withAnchors(markup, scope.anchors ?? new Anchors())
  const relink = toCurrentLinks(scope)
  return raw(
    sanitize(markup, 'flow', (name, attributes) => {
      anchor(name, attributes)
      if (name === 'img') sizeImage(attributes, scope)
      // As a style, since any rule of the site's would overrule the attribute.
      if (attributes.align) attributes.style = `text-align:${attributes.align}`
      delete attributes.align
      return relink(name, attributes)
    }),
  )
}

/**
 * Makes HTML from an untrusted source safe to print, using the allow-list of rich text fields. Pass
 * `ctx` to have its images sized and its ids made unique on the page.
 *
 * @example
 * sanitized('<p onclick="steal()">Hello</p>', ctx) // <p>Hello</p>
 */
export const sanitized = (markup: string, ctx?: Context): Html =>
  printable(
    markup,
    ctx instanceof Context ? ctx['~scope'] : { reference: () => undefined, isLoaded: () => false },
  )
