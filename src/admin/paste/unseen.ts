/** What a document holds without showing it to its readers: comments, tracked deletions and hidden text. */

import { styleOf, takeMarker } from './lists.ts'

/** Of Word, LibreOffice and Google Docs, each with its mark in the text. */
const COMMENTS = `.msocomanchor, .msocomtxt, a[href^="#_msocom_"], comment, a.comment-indicator,
  sup:has(> a[href^="#cmnt"]), div:has(> p:first-child > a[href^="#cmnt_ref"]):not(:has(div))`
const WORD_COMMENT = /mso-(?:element|special-character):\s*comment/i

/** Any other `del` is struck-through text, which readers see. */
const DELETIONS =
  '.msoDel, del[cite^="mailto:"], .TrackChangeTextDeletion, .TrackChangeTextDeletionMarker'
const INSERTIONS = '.msoIns, ins[cite^="mailto:"], .TrackChangeTextInsertion'

/** A mail may hide from Outlook alone what it displays elsewhere. */
const hides = (style: string): boolean =>
  /(?<![\w-])(?:display:\s*none|visibility:\s*hidden)/i.test(style) ||
  (/mso-hide:\s*all/i.test(style) && !/display:/i.test(style))

/** The classes that a document's own styles hide, as Word writes them: `span.Name {display:none}`. */
function hiddenClasses(css: string): string[] {
  const rules = css.replace(/@media[^{]*\{(?:[^{}]*\{[^{}]*\})*\s*\}/g, '').split('}')
  return rules.flatMap((rule) => {
    const [selectors = '', style = ''] = rule.split('{')
    return (
      (hides(style) && selectors.match(/(?<=(?:^|,|<!--|\*\/)\s*\w*\.)[\w-]+(?=\s*(?:,|$))/g)) || []
    )
  })
}

const hasContent = (element: Element): boolean =>
  element.textContent.trim() !== '' || element.matches('img, :has(img)')

function remove(element: Element): void {
  const block = element.parentElement?.closest('p, li, h1, h2, h3, h4, h5, h6')
  // A cell stays, or those after it would change columns.
  if (element.matches('td, th'))
    element.replaceWith(element.ownerDocument.createElement(element.localName))
  else element.remove()
  if (!block) return
  const rest = block.cloneNode(true) as Element
  takeMarker(rest)
  if (!hasContent(rest)) remove(block)
}

/** Takes it out, accepts tracked insertions, and returns the kinds that it has found. `css` is the document's own. */
export function removeUnseen(body: Element, css: string): string[] {
  const classes = hiddenClasses(css)
  const kinds: Record<string, (element: Element) => boolean> = {
    comments: (element) => element.matches(COMMENTS) || WORD_COMMENT.test(styleOf(element)),
    'tracked deletions': (element) => element.matches(DELETIONS),
    'hidden text': (element) =>
      element.hasAttribute('hidden') ||
      hides(styleOf(element)) ||
      classes.some((name) => element.classList.contains(name)),
  }
  // Their underline is only the mark of a change, and their attributes name its author.
  for (const insertion of body.querySelectorAll(INSERTIONS)) {
    for (const span of [insertion, ...insertion.querySelectorAll('span')])
      span.setAttribute('data-style', styleOf(span).replace(/underline/gi, ''))
    if (insertion.matches('ins')) insertion.replaceWith(...insertion.childNodes)
  }
  return Object.entries(kinds).flatMap(([kind, isOfKind]) => {
    const found = [...body.querySelectorAll('*')].filter(isOfKind)
    const matters = found.some(hasContent)
    for (const element of found) remove(element)
    return matters ? kind : []
  })
}
