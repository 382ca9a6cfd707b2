/** The page tree as a region. Its renderer reads the tree for every template that has the region. */
import {
  type Context,
  defineItem,
  defineRegion,
  defineRenderer,
  field,
  type Html,
  html,
  type ListedPage,
  type Page,
  type Printable,
  selector,
} from 'flexedge'

/** A larger manual lists only the section that is being read, so that a page reads few rows. */
const WHOLE_TREE = 100
/** Up to this many entries, all groups start open. */
const ALL_OPEN = 30

interface Entry extends ListedPage {
  children: Entry[]
}

/** The pages below `roots`, in reading order. They are those that a sitemap would list. */
async function readPages(roots: Page[], ctx: Context): Promise<ListedPage[]> {
  const [total, children] = await Promise.all([
    ctx.count(selector`has_parent=${roots.map(({ id }) => id)}`),
    Promise.all(roots.map((root) => root.children('limit=1000'))),
  ])
  const here = ctx.page.url
  const sections = children.flatMap((pages) => [...pages])
  const branches = sections.map((page, index) => ({
    page,
    // A section's own page also needs the section before it, for its link to the previous page.
    descendants:
      total <= WHOLE_TREE || here.startsWith(page.url) || here === sections[index + 1]?.url,
  }))
  return branches.length > 0 ? (await ctx.listBranches(branches, { limit: 1000 })).first : []
}

function nest(pages: ListedPage[]): Entry[] {
  const top: Entry[] = []
  let open: Entry[] = []
  for (const page of pages) {
    const entry: Entry = { ...page, children: [] }
    open = open.filter(({ url }) => url.endsWith('/') && page.url.startsWith(url))
    const siblings = open.at(-1)?.children ?? top
    siblings.push(entry)
    open.push(entry)
  }
  return top
}

function list(entries: Entry[], here: string, isOpen = false): Html {
  const items = entries.map(({ url, title, children }) => {
    const link = html`<a href="${url}"${url === here && html` aria-current="page"`}>${title}</a>`
    if (children.length === 0) return html`<li>${link}</li>`
    return html`<li class="group">${link}<details${(isOpen || here.startsWith(url)) && html` open`}>
<summary><span class="unseen">Pages in ${title}</span></summary>${list(children, here)}</details></li>`
  })
  return html`<ul>${items}</ul>`
}

const tree = (pages: ListedPage[], here: string): Printable =>
  pages.length > 0 &&
  html`<nav class="tree" aria-label="Documentation">${list(nest(pages), here, pages.length <= ALL_OPEN)}</nav>`

function neighbours(pages: ListedPage[], here: string): Printable {
  const index = pages.findIndex(({ url }) => url === here)
  if (index < 0 || pages.length < 2) return null
  const link = (page: ListedPage | undefined, rel: string, label: string): Printable =>
    page && html`<a href="${page.url}" rel="${rel}"><small>${label}</small> ${page.title}</a>`
  return html`<nav class="neighbours" aria-label="Previous and next">${link(pages[index - 1], 'prev', 'Previous')}${link(pages[index + 1], 'next', 'Next')}</nav>`
}

const views = { tree, neighbours }

const sidebarRenderer = defineRenderer({
  name: 'sidebar',
  nested: false,
  load(items, ctx): Promise<ListedPage[]> {
    const home = [...ctx.page.parents, ctx.page].filter(({ url }) => url === ctx.homeUrl)
    const roots = items.length > 0 ? items.invoke('roots', [] as Page[]) : home
    return readPages(roots, ctx)
  },
  setup: (ctx, { view }: { view: keyof typeof views }, pages) => ({
    prefix: () => views[view](pages, ctx.page.url),
  }),
})

const pagesBelow = defineItem({
  name: 'pages-below',
  title: 'Pages below',
  icon: 'git-branch',
  renderer: sidebarRenderer,
  head: '{label} [• {page}]',
  fields: { page: field.page({ label: 'Page', required: true }) },
  roots({ page }, roots: Page[]) {
    if (page) roots.push(page)
  },
})

export const sidebar = defineRegion(
  'sidebar',
  field.flex({
    label: 'Sidebar',
    description:
      'It follows the page tree. Pages that are hidden, restricted or kept out of search engines are left out.',
    renderer: sidebarRenderer,
    items: [pagesBelow],
  }),
)
