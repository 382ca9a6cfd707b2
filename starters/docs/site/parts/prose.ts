/**
 * Finishes a page's markup, whichever block or import it comes from: headings get links,
 * code gets a bar and colours, and tables can scroll. One pass reads, and a second writes.
 */
import { type Context, type Html, html, type Printable, raw } from 'flexedge'

export interface Heading {
  level: string
  id: string
  text: string
}

interface Found {
  text: string
  id?: string | null
  /** Such a heading is no section of the page, and such code has markup of its own. */
  isSkipped?: boolean
}

interface Snippet extends Found {
  language: string
}

const AS_HTML = { html: true }
const HEADINGS = 'h2, h3, h4'
const INNER_HEADINGS = ['.fx-card', '.fx-hero', '.fx-entries', '.admonition', 'details']
  .map((box) => `${box} h2, ${box} h3, ${box} h4`)
  .join()

/** HTMLRewriter leaves text escaped. These are the only entities that Flexedge prints. */
const unescaped = (text: string): string =>
  text
    .replaceAll('&lt;', '<')
    .replaceAll('&gt;', '>')
    .replaceAll('&quot;', '"')
    .replaceAll('&#39;', "'")
    .replaceAll('&amp;', '&')

const run = (rewriter: HTMLRewriter, markup: string): Promise<string> =>
  rewriter.transform(new Response(markup)).text()

/** A handler that changes the entry which was found last. */
const forLast =
  <Entry, Node>(entries: Entry[], change: (entry: Entry, node: Node) => void) =>
  (node: Node): void => {
    const entry = entries.at(-1)
    if (entry) change(entry, node)
  }

async function read(markup: string): Promise<{ headings: Found[]; snippets: Snippet[] }> {
  const headings: Found[] = []
  const snippets: Snippet[] = []
  const addText = (entry: Found, { text }: Text): void => {
    entry.text += text
  }
  const skip = (entry: Found): void => {
    entry.isSkipped = true
  }
  const setLanguage = (entry: Snippet, code: Element): void => {
    const classes = code.getAttribute('class')?.split(' ')
    const name = classes?.find((each) => each.startsWith('language-')) ?? ''
    entry.language = unescaped(name.slice('language-'.length))
  }
  const rewriter = new HTMLRewriter()
    .on(HEADINGS, {
      element: (heading) => void headings.push({ text: '', id: heading.getAttribute('id') }),
      text: forLast(headings, addText),
    })
    .on(INNER_HEADINGS, { element: forLast(headings, skip) })
    .on('pre', {
      element: () => void snippets.push({ text: '', language: '' }),
      text: forLast(snippets, addText),
    })
    .on('pre > code', { element: forLast(snippets, setLanguage) })
    .on('pre > code *, pre > :not(code)', { element: forLast(snippets, skip) })
  await run(rewriter, markup)
  return { headings, snippets }
}

/** Null while a block is still streaming its part. */
function wholeText(main: Printable): string | null {
  try {
    return String(html`${main}`)
  } catch {
    return null
  }
}

export async function prose(
  ctx: Context,
  main: Printable,
): Promise<{ body: Printable; outline: Heading[] }> {
  const markup = wholeText(main)
  if (!markup) return { body: main, outline: [] }
  const { headings, snippets } = await read(markup)
  // Only a page with code loads the highlighter.
  const highlighter = snippets.some(({ language }) => language) && (await import('./highlight.ts'))
  const outline: Heading[] = []

  function linkHeading(heading: Element): void {
    const found = headings.shift()
    const text = unescaped(found?.text ?? '').trim()
    if (!found || found.isSkipped || !text) return
    const id = found.id ? unescaped(found.id) : ctx.anchor(text)
    if (!found.id) heading.setAttribute('id', id)
    // For the mouse. The table of contents has the same link for the keyboard.
    const link = html`<a class="permalink" href="#${id}" aria-hidden="true" tabindex="-1"></a>`
    heading.append(String(link), AS_HTML)
    if (heading.tagName !== 'h4') outline.push({ level: heading.tagName, id, text })
  }

  function frameCode(pre: Element): void {
    const { text = '', language = '', isSkipped } = snippets.shift() ?? {}
    const label = unescaped(pre.getAttribute('title') ?? '') || language
    const bar: Html = html`<div class="code"><div class="code-bar"><span>${label}</span></div>`
    pre.before(String(bar), AS_HTML).after('</div>', AS_HTML)
    // Focusable, so that a long line can be scrolled by keyboard.
    pre.removeAttribute('title').setAttribute('tabindex', '0')
    const coloured = highlighter && !isSkipped && highlighter.highlight(unescaped(text), language)
    if (coloured)
      pre.setInnerContent(
        String(html`<code class="language-${language}">${coloured}</code>`),
        AS_HTML,
      )
  }

  // The table block has such a wrapper already.
  let isWrapped = false
  function wrapTable(table: Element): void {
    if (!isWrapped)
      table.before('<div class="fx-table" tabindex="0">', AS_HTML).after('</div>', AS_HTML)
    isWrapped = false
  }

  const rewriter = new HTMLRewriter()
    .on(HEADINGS, { element: linkHeading })
    .on('pre', { element: frameCode })
    .on('.fx-table > table', {
      element() {
        isWrapped = true
      },
    })
    .on('table', { element: wrapTable })
    // A page may have many notes from Markdown, and they are no landmarks.
    .on('aside.admonition', {
      element(note) {
        note.setAttribute('role', 'note').tagName = 'div'
      },
    })
  return { body: raw(await run(rewriter, markup)), outline }
}
