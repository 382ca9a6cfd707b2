/** Templates for a Markdown site: a page with a date and tags, and a page for each tag. */
import { code, templatesFile } from '../shared/code/file.ts'

const article = code`defineTemplate({
  name: 'article',
  title: 'Article',
  importFrom: { role: 'markdown' },
  fields: {
    date: field.date({ label: 'Date', public: true }),
    tags: field.pages({ label: 'Tags', templates: ['article-tag'], public: true }),
    content: field.blocks({
      renderer: contentRenderer,
      blocks: [heading, text, image, gallery, button, quote, code, download, video, embed],
    }),
    ...headFields,
  },
  regions,
  paginated: true,
  load: (page, ctx) => ctx.paginate(selector´parent=#{page.path}, limit=100´),
  render: ({ fields }, ctx, children) =>
    layout(ctx, [
      fields.date && html´<p><time datetime="#{fields.date}">#{ctx.formatDate(fields.date)}</time></p>´,
      fields.content.render(),
      fields.tags.length > 0 && html´<p>Tags: #{links(fields.tags)}</p>´,
      children.pages.length > 0 &&
        html´<ul>#{children.pages.map((child) => html´<li>#{link(child)} <small>#{ctx.formatDate(child.fields.date as string | null)}</small></li>´)}</ul>´,
      pager(ctx, children.pageCount),
    ]),
})`

const tag = code`defineTemplate({
  name: 'article-tag',
  title: 'Tag',
  regions,
  paginated: true,
  load: (page, ctx) => ctx.paginate(article, selector´tags=#{page.id}, sort=-created, limit=100´),
  render: (_page, ctx, { pages, pageCount }) => layout(ctx, [list(pages), pager(ctx, pageCount)]),
})`

export const markdownCode = (out: string | undefined): string =>
  templatesFile(
    new Map([
      ['article', article],
      ['articleTag', tag],
    ]),
    out,
  )
