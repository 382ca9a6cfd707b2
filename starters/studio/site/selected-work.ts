import { defineBlock, field, html } from 'flexedge'
import { projectCards } from './project-cards.ts'
import { project } from './schema.ts'

/** A block of this site's own: `fields` make its form, `load` fetches, and `render` prints. */
export const selectedWork = defineBlock({
  name: 'selected-work',
  title: 'Selected work',
  icon: 'album',
  palette: { group: 'Page sections', synonyms: ['projects', 'portfolio'] },
  summary: '{label} [• {title}]',
  fields: {
    title: field.text({ label: 'Title', columnWidth: 60 }),
    eyebrow: field.text({ label: 'Line above the title', columnWidth: 40 }),
    projects: field.pages({
      label: 'Projects',
      notes: 'Without any, the four that were published last.',
      templates: [project],
    }),
    more: field.page({ label: 'Link to more', columnWidth: 60 }),
    moreText: field.text({ label: 'Its text', columnWidth: 40 }),
  },
  load: async ({ projects }, ctx) =>
    projects.length > 0 ? projects : ctx.find(project, 'sort=-published, limit=4'),
  render({ title, eyebrow, more, moreText }, _ctx, projects) {
    if (projects.length === 0) return null
    return html`<section class="fx-part">
<div class="fx-intro">${[
      eyebrow && html`<p class="fx-eyebrow">${eyebrow}</p>`,
      title && html`<h2>${title}</h2>`,
      more?.hasUrl && html`<a class="more" href="${more.url}">${moreText || more.title}</a>`,
    ]}</div>
${projectCards(projects, { level: title ? 'h3' : 'h2' })}
</section>`
  },
  searchText: (block, index) => index.add(block.eyebrow, block.title),
})
