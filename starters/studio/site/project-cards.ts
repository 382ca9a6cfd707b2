import { type Html, html, type PageList, tag } from 'flexedge'
import { picture } from 'flexedge/blocks'
import type { Project } from './schema.ts'

interface CardOptions {
  level: 'h2' | 'h3'
  /** How many of the covers are on the first screen. */
  eager?: number
}

export function projectCards(pages: PageList<Project>, { level, eager = 0 }: CardOptions): Html {
  const shown = pages.filter(({ hasUrl }) => hasUrl)
  const heading = tag(level)
  const cards = shown.map(
    ({ url, title, fields: { cover, kind, summary } }, index) => html`<li>
<div class="frame">${cover && picture(cover, '(min-width: 48rem) 58vw, 100vw', 3 / 2, { priority: index < eager })}</div>
${heading.open()}<a href="${url}">${title}</a>${heading.close()}${kind && html`<p class="kind">${kind}</p>`}${summary && html`<p>${summary}</p>`}
</li>`,
  )
  return html`<ul class="projects">${cards}</ul>`
}
