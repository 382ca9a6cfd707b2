import { defineTemplate, field, headFields, html, selector } from 'flexedge'
import { layout, regions } from '../layout.ts'
import { pager } from '../pager.ts'
import { projectCards } from '../project-cards.ts'
import { project } from '../schema.ts'

export const work = defineTemplate({
  name: 'work',
  title: 'List of projects',
  fields: {
    summary: field.textarea({ label: 'Introduction', public: true, searchable: true }),
    empty: field.text({
      label: 'While there are no projects',
      default: 'There are no projects to show yet.',
    }),
    ...headFields,
  },
  regions,
  children: { templates: [project] },
  paginated: true,
  load: (page, ctx) => ctx.paginate(project, selector`parent=${page.path}, limit=12`),
  render({ title, fields: { summary, empty } }, ctx, { pages, pageCount }) {
    const list =
      pages.length > 0
        ? projectCards(pages, { level: 'h2', eager: 2 })
        : html`<p class="empty">${empty}</p>`
    return layout(ctx, html`<div class="fx-wide">${list}${pager(ctx, pageCount)}</div>`, {
      opening: html`<header class="opening fx-wide"><h1>${title}</h1>${summary && html`<p class="fx-lead">${summary}</p>`}</header>`,
      description: summary,
    })
  },
})
