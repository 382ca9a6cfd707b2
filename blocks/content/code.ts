import { defineBlock, field, html, tag } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

/**
 * Source code in `<pre><code>`. Its `language` becomes a class such as `language-ts`, for a
 * highlighter of your choice.
 *
 * @example
 * ```json
 * { "type": "code", "fields": { "code": "npm start", "language": "sh" } }
 * ```
 */
export const code = defineBlock({
  name: 'code',
  title: 'Code',
  icon: 'code',
  palette: { group: 'Text', synonyms: ['snippet', 'preformatted'] },
  renderer: contentRenderer,
  summary: '{label} [• {language}]',
  fields: {
    code: field.textarea({ label: 'Code', input: 'code' }),
    language: field.text({
      label: 'Language',
      input: 'code',
      notes: 'Becomes the class language-…, for a highlighter.',
      columnWidth: 50,
    }),
  },
  render({ code, language }, ctx) {
    if (!code) return null
    // Focusable, so that a long line can be scrolled by keyboard.
    const outer = ctx.tag('pre').setAttribute('tabindex', 0)
    const inner = tag('code').addClass(
      language && `language-${language.trim().replace(/\s+/g, '-')}`,
    )
    return html`${outer.open()}${inner.open()}${code}${inner.close()}${outer.close()}`
  },
  searchText: (block, index) => index.add(block.code),
})
