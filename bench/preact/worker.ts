// The reference page's blocks as Preact components, written as someone who cared for speed would.

import { type ComponentChild, h, type VNode } from 'preact'
import { jsxTemplate } from 'preact/jsx-runtime'
import { renderToString } from 'preact-render-to-string'
import type { PageDocument } from '../../src/core/protocol/pages.ts'
import type { StoredBlock } from '../../src/core/schema/stored-blocks.ts'
import { repeat } from '../workers/repeat.ts'

type Links = ReadonlyMap<number, { url: string; title: string }>

interface Props {
  fields: Record<string, string | undefined> & { options?: string[]; link?: number; page?: number }
  links: Links
  children: ComponentChild[]
}

const markup = (html = ''): VNode => jsxTemplate([html])
const GRID: Record<string, string> = { match: 'uk-grid-match', medium: 'uk-grid-medium' }

const BLOCKS: Record<string, (props: Props) => ComponentChild> = {
  heading: ({ fields }) => h(fields.level ?? 'h2', null, fields.text),
  text: ({ fields }) => markup(fields.html),
  ruler: () => h('hr', null),
  quote: ({ fields }) =>
    h('blockquote', null, h('p', null, fields.text), h('footer', null, markup(fields.source))),
  list: ({ fields, children }) =>
    h(
      'ul',
      { class: `uk-list uk-list-${fields.style}` },
      children.map((child) => h('li', null, child)),
    ),
  grid: ({ fields, children }) =>
    h(
      'div',
      {
        class: `uk-grid ${fields.options?.map((key) => GRID[key]).join(' ')} ${fields.classes}`,
        'data-uk-grid': '',
      },
      children.map((child) => h('div', null, child)),
    ),
  button: ({ fields, links }) => [
    h(
      'a',
      { class: `uk-button uk-button-${fields.style}`, href: links.get(fields.page ?? 0)?.url },
      fields.text,
    ),
    ' ',
  ],
  card({ fields, links, children }) {
    const link = links.get(fields.link ?? 0)
    const title = h(
      'h3',
      { class: 'uk-card-title' },
      h('a', { href: link?.url }, fields.title || link?.title),
    )
    return h(
      'div',
      { class: `uk-card uk-card-${fields.style ?? 'default'}` },
      h('div', { class: 'uk-card-body' }, title, children),
    )
  },
}

function render(items: readonly StoredBlock[], links: Links): string {
  let index = 0
  function level(depth: number): ComponentChild[] {
    const nodes: ComponentChild[] = []
    for (let item = items[index]; item && item.depth >= depth; item = items[index]) {
      index++
      nodes.push(
        h(BLOCKS[item.type] as (props: Props) => VNode, {
          fields: item.fields as Props['fields'],
          links,
          children: level(depth + 1),
        }),
      )
    }
    return nodes
  }
  return renderToString(h(() => level(0), null))
}

let items: StoredBlock[] = []
let links: Links = new Map()

export default {
  /** A PUT brings the reference page, and then the pages that it references. */
  async fetch(request: Request): Promise<Response> {
    if (request.method !== 'PUT') return repeat(request, () => render(items, links))
    const pages: PageDocument[] = await request.json()
    items = pages[0]?.fields.content as StoredBlock[]
    links = new Map(pages.map(({ id, path, title }) => [id, { url: encodeURI(path), title }]))
    return new Response()
  },
}
