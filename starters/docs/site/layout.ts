/** A page of the manual: the sidebar, the text with its table of contents, and the way on. */
import type { Context, HeadOptions, Html, Page, Printable, TemplateContext } from 'flexedge'
import { html } from 'flexedge'
import { descriptionOf } from './parts/description.ts'
import { type Heading, prose } from './parts/prose.ts'
import { sidebar } from './parts/sidebar.ts'
import { shell, shellRegions } from './shell.ts'

export const regions = { ...shellRegions, sidebar }

const crumbs = (trail: Page[]): Printable =>
  trail.length > 0 &&
  html`<nav class="crumbs" aria-label="Breadcrumb"><ol>${trail.map(({ url, title }) => html`<li><a href="${url}">${title}</a></li>`)}</ol></nav>`

/** With more headings, the column lists only the subheadings of the section that is being read. */
const ALL_HEADINGS = 50

/** A long name such as `/api/drafts/{id}` or `ctx.pages.find()` may break between its parts. */
const headingLink = ({ id, text }: Heading): Html =>
  html`<a href="#${id}">${text.split(/(?<=\w)(?=[./]\S)/).map((part, index) => html`${index > 0 && html`<wbr>`}${part}`)}</a>`

function headingList(outline: Heading[]): Html {
  const sections: { heading: Heading; below: Heading[] }[] = []
  for (const heading of outline) {
    const last = sections.at(-1)
    if (heading.level === 'h3' && last?.heading.level === 'h2') last.below.push(heading)
    else sections.push({ heading, below: [] })
  }
  return html`<ol>${sections.map(({ heading, below }) => html`<li>${headingLink(heading)}${below.length > 0 && headingList(below)}</li>`)}</ol>`
}

/** A column on a wide screen, and a disclosure on a narrow one. CSS shows one of the two. */
function contents(outline: Heading[]): Printable {
  if (outline.length < 2) return null
  const list = headingList(outline)
  return html`<nav class="contents" aria-label="On this page"><div${outline.length > ALL_HEADINGS && html` class="long"`}><p>On this page</p>${list}</div>
<details><summary>On this page</summary>${list}</details></nav>`
}

const structuredData = (ctx: Context, trail: Page[]): object[] => [
  { '@type': 'TechArticle', headline: ctx.page.title, dateModified: ctx.page.modified },
  {
    '@type': 'BreadcrumbList',
    itemListElement: [...trail, ctx.page].map(({ title, url }, index) => ({
      '@type': 'ListItem',
      position: index + 1,
      name: title,
      block: ctx.absolute(url),
    })),
  },
]

/** A promise, since the markup of `main` is parsed for its headings and its code. */
export const layout = (
  ctx: TemplateContext<typeof regions>,
  main: Printable,
  options: HeadOptions = {},
): Promise<Html> =>
  prose(ctx, main).then(({ body, outline }) => {
    const { page, regions } = ctx
    const trail = [...page.parents].filter(({ url, served }) => served && url !== ctx.homeUrl)
    const lead = descriptionOf(page)
    const article = html`<article class="doc">
<header class="title">${crumbs(trail)}<h1>${page.title}</h1>${lead && html`<p>${lead}</p>`}</header>
${contents(outline)}<div class="prose">${body}</div>${regions.sidebar.render({ view: 'neighbours' })}
</article>`
    return shell(ctx, article, {
      sidebar: regions.sidebar.render({ view: 'tree' }),
      type: 'article',
      jsonLd: structuredData(ctx, trail),
      ...options,
    })
  })
