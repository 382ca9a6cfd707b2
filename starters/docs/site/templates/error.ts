import { defineTemplate, field, html } from 'flexedge'
import { content } from '../content.ts'
import { shell, shellRegions } from '../shell.ts'

/** For the pages /404/ and /403/. */
export const error = defineTemplate({
  name: 'error',
  title: 'Error page',
  fields: { code: field.text('Line above the title'), content },
  regions: shellRegions,
  render: ({ title, fields }, ctx) =>
    shell(
      ctx,
      html`<div class="narrow error">${fields.code && html`<p class="error-code">${fields.code}</p>`}<h1>${title}</h1>${fields.content.render()}</div>`,
      { noindex: true },
    ),
})
