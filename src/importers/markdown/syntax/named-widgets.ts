/** What the commonest shortcodes and components become. Themes differ in their syntax, and hardly in their names. */

import { admonition, group, panel, text, type Widget } from '../../../core/markdown/widgets.ts'
import { own } from '../../../core/utils/json.ts'
import type { Arguments } from '../../shared/arguments.ts'

const link = (href: string | undefined, label = href): Widget | undefined =>
  href ? [`<a href="${text(href)}">${text(label)}</a>`] : undefined

const hosted =
  (address: string) =>
  ({ id, videoid, 0: first }: Arguments): Widget | undefined => {
    const name = id ?? videoid ?? first
    return link(name && (name.startsWith('http') ? name : address + name))
  }

function image(given: Arguments): Widget | undefined {
  const { src = given[0], alt = given[1], caption = given.title } = given
  if (!src) return undefined
  const img = `<img src="${text(src)}" alt="${text(alt)}">`
  return [
    caption ? `\n\n<figure>${img}<figcaption>${text(caption)}</figcaption></figure>\n\n` : img,
  ]
}

const titleOf = ({ title, label, name, summary }: Arguments): string | undefined => {
  const given = title ?? label ?? name ?? summary
  return given === undefined ? undefined : text(given)
}

export type Maker = (given: Arguments, name: string) => Widget | undefined

const MAKERS: Record<string, Maker> = {
  'figure image img picture': image,
  'youtube liteyoutube liteyoutubeembed': hosted('https://www.youtube.com/watch?v='),
  'vimeo vimeo_simple': hosted('https://vimeo.com/'),
  instagram: hosted('https://www.instagram.com/p/'),
  'x tweet twitter': ({ user = 'i', id, 0: first }) =>
    link((id ?? first) && `https://x.com/${user}/status/${id ?? first}`),
  gist: ({ 0: user, 1: id = '' }) => link(user && `https://gist.github.com/${user}/${id}`),
  'linkcard doccard': (given) => {
    const [anchor] = link(given.href, given.title) ?? []
    return anchor ? [`\n\n${anchor} ${text(given.description)}\n\n`] : undefined
  },
  'link linkbutton button': ({ to, href = to }) =>
    href ? [`<a href="${text(href)}">`, '</a>'] : undefined,
  badge: (given) => [`<small>${text(given.text ?? given[0])}`, '</small>'],
  'admonition alert aside callout hint notice': (given) =>
    admonition(
      given.type ?? given.style ?? given[0] ?? 'note',
      titleOf({ title: given[1], ...given }),
    ),
  'caution danger info note tip warning': (given, name) => admonition(name, titleOf(given)),
  'accordion details expand': (given) =>
    admonition('details', titleOf({ summary: given[0], ...given })),
  'card tab tabitem': (given) =>
    panel(titleOf({ summary: given.value ?? given[0], ...given }) ?? ''),
  'cardgrid cards steps tabgroup tabs': group,
}

let makers: Record<string, Maker> | undefined

export function widgetFor(name: string, given: Arguments): Widget | undefined {
  makers ??= Object.fromEntries(
    Object.entries(MAKERS).flatMap(([names, maker]) =>
      names.split(' ').map((each) => [each, maker]),
    ),
  )
  return own(makers, name.toLowerCase())?.(given, name.toLowerCase())
}
