import { field, html } from 'flexedge'
import { code } from 'flexedge/blocks'

/** It prints what a code fence in Markdown does. The layout then highlights both. */
export const labelledCode = code.with({
  summary: '{label} [• {caption|language}]',
  fields: {
    language: field.text({
      label: 'Language',
      input: 'code',
      notes: 'Such as ts, python, sh or json. One that is not known stays plain.',
      columnWidth: 50,
    }),
    caption: field.text({ label: 'Label', notes: "Such as a file's name.", columnWidth: 50 }),
  },
  render({ code, language, caption }, ctx) {
    if (!code) return null
    const pre = ctx.tag('pre').setAttribute('title', caption || undefined)
    return html`${pre.open()}<code class="language-${language.trim()}">${code}</code>${pre.close()}`
  },
})
