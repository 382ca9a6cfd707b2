import { type Html, html, type Printable, selector, tableRows } from 'flexedge'
import { picture } from 'flexedge/blocks'
import { layout, regions } from '../layout.ts'
import { type Project, project } from '../schema.ts'

export const projectPage = project.with({
  regions,
  parents: ['work'],
  children: { templates: [] },

  async load(page, ctx) {
    if (!page.parent) return undefined
    const all = [...(await ctx.find(project, selector`parent=${page.parent.path}, limit=100`))]
    // The last project leads back to the first.
    const next = all[all.findIndex(({ id }) => id === page.id) + 1] ?? all[0]
    return next?.id === page.id ? undefined : next
  },

  render({ title, parent, fields }, ctx, next) {
    const { kind, summary, cover, facts, content } = fields
    const trail = [
      parent?.hasUrl && html`<a href="${parent.url}">${parent.title}</a>`,
      kind && html`<span>${kind}</span>`,
    ]
    const main = [
      cover &&
        html`<div class="cover fx-wide">${picture(cover, '(min-width: 1400px) 1280px, 100vw', 16 / 9, { priority: true })}</div>`,
      factList(facts),
      content.render(),
      next?.hasUrl && nextLink(next),
    ]
    return layout(ctx, main, {
      opening: html`<header class="opening fx-wide"><p class="fx-eyebrow">${trail}</p><h1>${title}</h1>${summary && html`<p class="fx-lead">${summary}</p>`}</header>`,
      description: summary,
      image: cover,
      type: 'article',
      jsonLd: {
        '@type': 'CreativeWork',
        name: title,
        description: summary || undefined,
        image: cover ? ctx.absolute(cover.url) : undefined,
        creator: { '@type': 'Organization', name: ctx.regions.settings.name },
      },
    })
  },
})

function factList(facts: string): Printable {
  const rows = tableRows(facts)
    .filter(([name, value]) => name && value)
    .map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)
  return rows.length > 0 && html`<dl class="facts fx-wide">${rows}</dl>`
}

function nextLink(page: Project): Html {
  const { cover } = page.fields
  return html`<nav class="next fx-wide" aria-label="Next project">
<div><p class="fx-eyebrow">Next project</p><a href="${page.url}">${page.title}</a></div>${cover && picture(cover, '(min-width: 48rem) 400px, 100vw', 3 / 2)}
</nav>`
}
