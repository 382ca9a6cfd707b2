import { defineTemplate, headFields, html } from 'flexedge'
import { landingContent } from '../content.ts'
import { prose } from '../parts/prose.ts'
import { shell, shellRegions } from '../shell.ts'

/** A wide page without the sidebar. */
export const landing = defineTemplate({
  name: 'landing',
  title: 'Landing page',
  fields: { content: landingContent, ...headFields },
  regions: shellRegions,
  async render({ title, url, fields: { content } }, ctx) {
    const hasTitle = [...content].some(
      (block) => block.type === 'hero' && block.fields.title && block.fields.level.key === 'h1',
    )
    const { body } = await prose(ctx, content.render())
    const { name } = ctx.regions.settings
    return shell(
      ctx,
      html`<div class="landing">${!hasTitle && html`<h1>${title}</h1>`}${body}</div>`,
      {
        jsonLd: url === ctx.homeUrl && { '@type': 'WebSite', name, url: ctx.canonical },
      },
    )
  },
})
