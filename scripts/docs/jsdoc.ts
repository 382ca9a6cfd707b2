import type { Node } from 'typescript/ast'

export interface Example {
  language: string
  code: string
}

export interface Comment {
  /** Markdown. */
  text: string
  examples: Example[]
  /** Left out of the reference: `@internal`, `@deprecated`, or `@hidden` for what only the types need. */
  isHidden: boolean
}

/** An example is TypeScript, unless it is in a fence that names another language. */
function toExample(text: string): Example {
  const [, language = 'ts', code = text] = /^```(\w+)\n(.*)\n```$/s.exec(text) ?? []
  return { language, code }
}

export function parseComment(comment: string): Comment {
  const body = comment.replace(/^\/\*\*|\*\/$/g, '').replace(/^ *\* ?/gm, '')
  const [text = '', ...examples] = body.split(/^ ?@example\b */m).map((part) => part.trim())
  return {
    text,
    examples: examples.map(toExample),
    isHidden: /(?:^|\s)@(?:internal|deprecated|hidden)\b/.test(body),
  }
}

/** The comment that an editor shows for a declaration. */
export function commentOn(node: Node): Comment {
  // That of a variable is on its statement.
  const holder = [node, node.parent?.parent].find(
    (each, index) => each?.jsDoc?.length && (index === 0 || 'declarationList' in each),
  )
  const comment = holder?.jsDoc?.at(-1)
  const source = comment ? node.getSourceFile().text.slice(comment.pos, comment.end) : ''
  return parseComment(source.slice(Math.max(source.search(/\/\*\*/), 0)))
}
