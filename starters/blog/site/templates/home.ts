import { defineTemplate, field, headFields, html } from 'flexedge'
import { picture } from 'flexedge/blocks'
import { content } from '../content.ts'
import { layout, pageHeader, regions } from '../layout.ts'
import { cards, empty, entry, pager, postList, tagLinks } from '../parts.ts'
import { post, summary, tag } from '../schema.ts'

/** The newest post leads. Three cards follow, and then three rows beside the page's own blocks. */
export const home = defineTemplate({
  name: 'home',
  title: 'Front page',
  fields: {
    summary,
    cover: field.image({ label: 'Cover', notes: 'Shown until there is a post.' }),
    recentTitle: field.text({
      label: 'Heading of the recent posts',
      default: 'Recent posts',
      columnWidth: 50,
    }),
    earlierTitle: field.text({
      label: 'Heading of the earlier ones',
      default: 'Earlier',
      columnWidth: 50,
    }),
    content,
    tags: field.pages({ label: 'Tags to show', templates: [tag] }),
    ...headFields,
  },
  regions,
  parents: [],
  paginated: true,
  load: (_page, ctx) => ctx.paginate(post, 'sort=-date, limit=7'),
  render({ title, fields }, ctx, found) {
    const { name, tagline } = ctx.regions.settings
    if (ctx.pageNumber > 1)
      return layout(ctx, postList(ctx, found), { title: fields.earlierTitle, isWide: true })

    const [lead, ...others] = found.pages
    const rows = others.slice(3).map((each) => entry(ctx, each, 'row', 3))
    const welcome = [
      pageHeader(title, fields.summary),
      fields.cover
        ? html`<div class="cover">${picture(fields.cover, '100vw', 16 / 9, { priority: true })}</div>`
        : empty(),
    ]
    const main = html`${lead ? entry(ctx, lead, 'lead', 2) : welcome}
${cards(ctx, fields.recentTitle, others.slice(0, 3))}
<div class="front-foot">
${rows.length > 0 && html`<section><h2 class="rule label">${fields.earlierTitle}</h2>${rows}${pager(ctx, found.pageCount)}</section>`}
<div class="sidebar">${fields.content.render()}${tagLinks(fields.tags)}</div>
</div>`
    return layout(ctx, main, {
      title: name,
      description: fields.summary || tagline,
      header: lead ? html`<h1 class="unseen">${name}</h1>` : null,
      isWide: true,
      jsonLd: { '@type': 'Blog', name, description: tagline, url: ctx.canonical },
    })
  },
})
