/** Says in allowed markup what older HTML, and styles, say in other ways. */

import { own } from '../utils/json.ts'

const SUCCESSORS: Readonly<Record<string, string>> = {
  strike: 's',
  tt: 'code',
  acronym: 'abbr',
  dir: 'ul',
  menu: 'ul',
  listing: 'pre',
  xmp: 'pre',
  center: 'div',
  fieldset: 'div',
  hgroup: 'div',
  legend: 'div',
  main: 'div',
  search: 'div',
}

/** The first that a `span` has counts, so those that change a text's meaning come first. */
const STYLES = {
  s: /text-decoration[\w-]*:[^;]*line-through/i,
  sup: /vertical-align:\s*super/i,
  sub: /vertical-align:\s*sub/i,
  strong: /font-weight:\s*(?:bold|[6-9]00)/i,
  em: /font-style:\s*italic/i,
}

export const modernName = (name: string): string => own(SUCCESSORS, name) ?? name

/** Gives the element's name, and changes its attributes. */
export function modernize(given: string, attributes: Record<string, string>): string {
  let name = modernName(given)
  let { style = '' } = attributes
  const take = (declaration: RegExp): string | undefined => {
    const match = new RegExp(`(?:^|;)\\s*${declaration.source}[^;]*`, 'i').exec(style)
    if (match) style = style.replace(match[0], '')
    return match?.[1] ?? match?.[0]
  }

  if (style) {
    if (name === 'span' || name === 'font')
      name = Object.entries(STYLES).find(([, pattern]) => take(pattern))?.[0] ?? name
    if (take(/display:\s*none/)) attributes.hidden = ''
    const alignment = take(/text-align:\s*(\w+)/)
    if (alignment) attributes.align = alignment
    if (/\w/.test(style)) attributes.style = style
    else delete attributes.style
  }
  if (given === 'center') attributes.align ??= 'center'
  if (attributes.align) attributes.align = attributes.align.toLowerCase()
  if (name === 'audio' || name === 'video') attributes.controls = ''
  if (name === 'a' && attributes.name) {
    attributes.id ??= attributes.name
    delete attributes.name
  }
  return name === 'a' && attributes.id && !attributes.href && !attributes['data-page']
    ? 'span'
    : name
}
