import type { Html, PageOf } from 'flexedge'
import { html, selector, TextIndex } from 'flexedge'
import { picture } from 'flexedge/blocks'
import { layout, regions } from '../layout.ts'
import { cards, kicker, link, portrait, tagLinks, time } from '../parts.ts'
import { type author as authorTemplate, post } from '../schema.ts'

const WORDS_A_MINUTE = 200

const authorBox = (author: PageOf<typeof authorTemplate>): Html =>
  html`<div class="author-box">${portrait(author.fields.portrait)}<div>
<p class="label">Written by</p><h2>${link(author)}</h2>${author.fields.summary && html`<p>${author.fields.summary}</p>`}
</div></div>`

export const postPage = post.with({
  regions,
  parents: ['posts'],
  children: { templates: [] },

  /**
   * Further reading: its neighbours in time, those that share a tag first.
   * Asking the database by tag would read every post that has one of them.
   */
  async load({ id, fields: { date, tags } }, ctx) {
    const [earlier, later] = await Promise.all([
      ctx.find(post, selector`id!=${id}, date<=${date}, sort=-date, limit=6`),
      ctx.find(post, selector`date>${date}, sort=date, limit=3`),
    ])
    const nearby = [...earlier, ...later]
    const related = nearby.filter((page) => page.fields.tags.has(tags))
    return [...new Set([...related, ...nearby])].slice(0, 3)
  },

  render({ title, fields, modified }, ctx, further) {
    const { summary, date, author, tags, cover, caption, content } = fields
    const words = content.invoke('searchText', new TextIndex()).text().split(' ').length
    const main = html`<article>
<header class="opening">${kicker(tags.first())}<h1>${title}</h1>${summary && html`<p class="standfirst">${summary}</p>`}
<p class="byline">${author && html`<span>By ${link(author)}</span> `}${time(ctx, date)} <span>${Math.ceil(words / WORDS_A_MINUTE)} min read</span></p>
</header>
${cover && html`<figure class="cover">${picture(cover, '(min-width: 80rem) 1200px, 100vw', 16 / 9, { priority: true })}${String(caption) && html`<figcaption>${caption}</figcaption>`}</figure>`}
<div class="fx-content essay">${content.render()}</div>
<footer class="endmatter">${tagLinks(tags)}${author && authorBox(author)}</footer>
</article>
${cards(ctx, 'Further reading', further)}`

    return layout(ctx, main, {
      header: null,
      isWide: true,
      type: 'article',
      description: summary,
      image: cover,
      jsonLd: {
        '@type': 'BlogPosting',
        headline: title,
        description: summary,
        datePublished: date,
        dateModified: modified,
        image: cover ? ctx.absolute(cover.url) : undefined,
        author: author ? { '@type': 'Person', name: author.title } : undefined,
      },
    })
  },
})
