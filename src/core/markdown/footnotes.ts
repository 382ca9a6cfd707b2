import type { MarkedExtension, Token } from 'marked'
import { INDENTED_LINES, outdent, startOf } from './admonitions.ts'

const DEFINITION = new RegExp(
  String.raw`^\[\^([^\]\s]+)\]:[ \t]*(.*(?:\n(?!\[\^|\s|[#>-]|\x60{3}).+)*${INDENTED_LINES})`,
)
/** A mark, or a note in its place as Obsidian and Pandoc have it. */
const MARK = /^(?:\[\^([^\]\s]+)\]|\^\[(?=[^\]]* )((?:[^[\]]|\[[^[\]]*\])+)\])/

/** For one document. Notes are numbered as they are first mentioned, and listed at its end. */
export function footnotes(onMissing: (mark: string) => void): MarkedExtension {
  const notes = new Map<string, Token[]>()
  const numbers = new Map<string, number>()
  let render: (tokens: Token[]) => string

  function list(): string {
    let items = ''
    const addItems = (): void => {
      // A note may mention another, which then joins the map.
      for (const [label, number] of numbers) {
        const tokens = notes.get(label)
        if (!tokens) continue
        const html = render(tokens).trim()
        notes.delete(label)
        const back = ` <a href="#fnref-${number}">↩</a>`
        items += `<li id="fn-${number}">${html.endsWith('</p>') ? `${html.slice(0, -4)}${back}</p>` : html + back}</li>\n`
      }
    }
    addItems()
    for (const tokens of notes.values()) items += `<li>${render(tokens)}</li>\n`
    return items && `<section class="footnotes"><hr>\n<ol>\n${items}</ol></section>\n`
  }

  return {
    extensions: [
      {
        name: 'footnote',
        level: 'block',
        start: startOf(/\n\[\^[^\]\s]+\]:/),
        tokenizer(source) {
          const [raw, label = '', body = ''] = DEFINITION.exec(source) ?? []
          if (!raw || notes.has(label.toLowerCase())) return undefined
          this.lexer.state.top = true
          notes.set(label.toLowerCase(), this.lexer.blockTokens(outdent(body)))
          return { type: 'footnote', raw }
        },
        renderer() {
          render = (tokens) => this.parser.parse(tokens)
          return ''
        },
      },
      {
        name: 'footnoteMark',
        level: 'inline',
        start: (source) => source.search(/\[\^|\^\[/),
        tokenizer(source) {
          const [raw, given, text] = MARK.exec(source) ?? []
          if (!raw) return undefined
          const label = given?.toLowerCase() ?? ` ${notes.size}`
          if (text)
            notes.set(label, [
              { type: 'paragraph', raw, text, tokens: this.lexer.inlineTokens(text) },
            ])
          if (notes.has(label)) return { type: 'footnoteMark', raw, label }
          onMissing(raw)
          return { type: 'text', raw, text: raw }
        },
        renderer({ label }) {
          render = (tokens) => this.parser.parse(tokens)
          const isFirst = !numbers.has(label)
          if (isFirst) numbers.set(label, numbers.size + 1)
          const number = numbers.get(label)
          return `<sup${isFirst ? ` id="fnref-${number}"` : ''}><a href="#fn-${number}">${number}</a></sup>`
        },
      },
    ],
    hooks: { postprocess: (html) => html + list() },
  }
}
