/** Makes markup from other programs fit the site: with its meaning, and without its looks. */

import { Parser } from 'htmlparser2'
import { escapeText } from '../../core/html/html.ts'
import { isVoid } from '../../core/html/tag.ts'
import { removalNote } from '../../core/markup/sanitize.ts'
import { fixLists, styleOf } from './lists.ts'
import { removeUnseen } from './unseen.ts'

/** Word processors say these by styles. */
const MARKS = {
  strong: /font-weight:\s*(?:bold|[6-9]00)/i,
  em: /font-style:\s*italic/i,
  s: /text-decoration[\w-]*:[^;]*line-through/i,
  u: /text-decoration[\w-]*:[^;]*underline/i,
  sup: /vertical-align:\s*super/i,
  sub: /vertical-align:\s*sub/i,
}

const BLOCKS =
  'p, div, ul, ol, li, h1, h2, h3, h4, h5, h6, blockquote, pre, hr, table, caption, tr, td, th'

function rename(element: Element, name: string): void {
  const other = element.ownerDocument.createElement(name)
  other.append(...element.childNodes)
  element.replaceWith(other)
}

const unwrap = (element: Element): void => element.replaceWith(...element.childNodes)

function restyle(element: Element): void {
  const style = styleOf(element)
  for (const [name, pattern] of Object.entries(MARKS)) {
    if (!element.matches('span, font, td') || !pattern.test(style) || element.querySelector(BLOCKS))
      continue
    if (
      (name === 'u' && element.closest('a')) ||
      (name === 'strong' && element.closest('h2, h3, h4, h5, h6'))
    )
      continue
    const wrapper = element.ownerDocument.createElement(name)
    wrapper.append(...element.childNodes)
    element.append(wrapper)
  }
  for (const name of ['class', 'lang', 'role']) element.removeAttribute(name)
  if (element.getAttribute('dir') === 'ltr') element.removeAttribute('dir')
  // Google Docs wraps all in a `b` that is not bold.
  const isWrapper = element.matches('b') && /font-weight:\s*(?:normal|400)/.test(style)
  if (isWrapper || element.matches('span, font, a:not([href])')) unwrap(element)
}

const isBlock = (node: Node | null): boolean =>
  node instanceof Element && (node.matches(BLOCKS) || node.querySelector(BLOCKS) !== null)

/** Leaves a box's blocks, and makes paragraphs of the text between them. */
function dissolve(box: Element): void {
  let paragraph: Element | undefined
  for (const node of [...box.childNodes]) {
    if (isBlock(node)) paragraph = undefined
    else if (!paragraph && (node instanceof Element || node.textContent?.trim()))
      paragraph = box.insertBefore(box.ownerDocument.createElement('p'), node)
    paragraph?.append(node)
  }
  unwrap(box)
}

/** The content security policy keeps the browser from parsing styles, so they become `data-style` first. */
function unstyled(markup: string): { text: string; css: string } {
  const isFromWriter = /<meta[^>]*content="(?:Libre|Open)Office/.test(markup)
  let [text, css] = ['', '']
  let isStyle = false
  new Parser({
    onopentag(name, { style, ...others }) {
      isStyle = name === 'style'
      const attributes = Object.entries(style ? { ...others, 'data-style': style } : others)
        .map(([key, value]) => ` ${key}="${escapeText(value)}"`)
        .join('')
      if (!isStyle) text += `<${name}${attributes}>`
    },
    ontext(part) {
      if (isStyle) css += part
      else text += escapeText(part)
    },
    // LibreOffice has an element for a cell's comment, but not for a text's.
    oncomment(comment) {
      if (isFromWriter && !/Fragment$/.test(comment.trim()))
        text += `<comment>${escapeText(comment)}</comment>`
    },
    onclosetag(name) {
      if (!isStyle && !isVoid(name)) text += `</${name}>`
      isStyle = false
    },
  }).end(markup)
  return { text, css }
}

/** Word processors make space by empty lines, which the site's own spacing would double. */
function dropBlankLines(body: Element): void {
  const nodes = [...body.childNodes].filter(
    (node) => node instanceof Element || node.textContent?.trim(),
  )
  const isBlank = (node: Node): boolean =>
    node instanceof Element &&
    node.matches('br, p') &&
    !node.textContent.trim() &&
    !node.querySelector('img, audio, video')
  const solid = nodes.filter((node) => !isBlank(node))
  let count = 0
  for (const node of nodes) {
    if (!isBlank(node)) count++
    // Between two runs of text it is all that parts them.
    else if (isBlock(solid[count - 1] ?? null) || isBlock(solid[count] ?? null)) node.remove()
  }
}

export interface Pasted {
  body: HTMLElement
  /** Sentences that name what is left out. */
  notes: string[]
}

export function cleanPasted(markup: string, isLine: boolean): Pasted {
  const { text, css } = unstyled(markup)
  const { body } = new DOMParser().parseFromString(text, 'text/html')
  // What was copied within the editor fits already.
  const isForeign = !body.querySelector('[data-pm-slice]')
  const unseen = new Intl.ListFormat('en').format(isForeign ? removeUnseen(body, css) : [])
  // The editor would drop these without a word.
  const lost = [
    ...body.querySelectorAll('iframe, object, embed, svg, math, canvas, form, select, textarea'),
  ]
  const note = removalNote(
    lost.map((element) => (element.cloneNode() as Element).outerHTML).join(''),
  )
  if (isForeign) {
    for (const box of body.querySelectorAll('div')) dissolve(box)
    fixLists(body)
    for (const heading of body.querySelectorAll('h1, p.MsoTitle')) rename(heading, 'h2')
    for (const heading of body.querySelectorAll('p[role=heading]'))
      rename(
        heading,
        `h${Math.min(Math.max(Number(heading.getAttribute('aria-level')) || 2, 2), 6)}`,
      )
    for (const element of body.querySelectorAll('*')) restyle(element)
    dropBlankLines(body)
  }
  for (const block of isLine ? body.querySelectorAll(BLOCKS) : [])
    block.replaceWith(' ', ...block.childNodes, ' ')
  const notes = [unseen && `Left out of the paste: ${unseen}`, note]
  return { body, notes: notes.flatMap((each) => (each ? `${each}.` : [])) }
}
