/** The page tree as a region. Its renderer reads the tree for every template that has the region. */
import {
  type Branch,
  type Context,
  defineBlock,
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

/** A larger manual lists only the section that is being read, so that its pages stay small. */
const WHOLE_TREE = 100
/** With more sections, listing the whole tree costs less than finding them. */
const MAX_SECTIONS = 30
/** Up to this many entries, all groups start open. */
const ALL_OPEN = 30

interface Entry extends ListedPage {
  children: Entry[]
}

/** The parts of the tree below `root` that this page's sidebar needs. */
async function branchesOf(root: Page, ctx: Context): Promise<Branch[]> {
  const [surplus, children] = await Promise.all([
    // Cheaper than a count, which reads every page.
    ctx.find(selector`has_parent=${root.id}, sort=path, start=${WHOLE_TREE}, limit=1`),
    root.children(selector`limit=${MAX_SECTIONS + 1}`),
  ])
  if (children.length > MAX_SECTIONS) return [{ page: root, descendants: true }]
  const here = ctx.page.url
  const sections = [...children]
  return sections.map((page, index) => ({
    page,
    // A section's own page also needs the section before it, for its link to the previous page.
    descendants:
      surplus.length === 0 || here.startsWith(page.url) || here === sections[index + 1]?.url,
  }))
}

/** The pages below `roots`, in reading order. They are those that a sitemap would list. */
async function readPages(roots: Page[], ctx: Context): Promise<ListedPage[]> {
  const branches = (await Promise.all(roots.map((root) => branchesOf(root, ctx)))).flat()
  if (branches.length === 0) return []
  const { first } = await ctx.listBranches(branches, { limit: 1000 })
  return first.filter((page) => !roots.some(({ url }) => url === page.url))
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
  const blocks = entries.map(({ url, title, children }) => {
    const link = html`<a href="${url}"${url === here && html` aria-current="page"`}>${title}</a>`
    if (children.length === 0) return html`<li>${link}</li>`
    return html`<li class="group">${link}<details${(isOpen || here.startsWith(url)) && html` open`}>
<summary><span class="unseen">Pages in ${title}</span></summary>${list(children, here)}</details></li>`
  })
  return html`<ul>${blocks}</ul>`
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
  load(blocks, ctx): Promise<ListedPage[]> {
    const home = [...ctx.page.parents, ctx.page].filter(({ url }) => url === ctx.homeUrl)
    const roots = blocks.length > 0 ? blocks.invoke('roots', [] as Page[]) : home
    return readPages(roots, ctx)
  },
  setup: (ctx, { view }: { view: keyof typeof views }, pages) => ({
    prefix: () => views[view](pages, ctx.page.url),
  }),
})

const pagesBelow = defineBlock({
  name: 'pages-below',
  title: 'Pages below',
  icon: 'git-branch',
  renderer: sidebarRenderer,
  summary: '{label} [• {page}]',
  fields: { page: field.page({ label: 'Page', required: true }) },
  roots({ page }, roots: Page[]) {
    if (page) roots.push(page)
  },
})

export const sidebar = defineRegion(
  'sidebar',
  field.blocks({
    label: 'Sidebar',
    description:
      'It follows the page tree. Pages that are hidden, restricted or kept out of search engines are left out.',
    renderer: sidebarRenderer,
    blocks: [pagesBelow],
  }),
)
