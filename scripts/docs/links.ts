/** Finds the links of the manual that lead nowhere, on GitHub or in the installed package. */

import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { marked, type Token } from 'marked'
import type { Problem } from './entry.ts'

export function tokensIn(markdown: string): Token[] {
  const tokens: Token[] = []
  marked.walkTokens(marked.lexer(markdown), (token) => void tokens.push(token))
  return tokens
}

/** As GitHub makes it of a heading. */
export const anchorOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_ -]/gu, '')
    .replaceAll(' ', '-')

function anchorsIn(markdown: string): string[] {
  const anchors = tokensIn(markdown).flatMap((token) =>
    token.type === 'heading' ? anchorOf(token.text) : [],
  )
  return anchors.map((anchor, index) => {
    const earlier = anchors.slice(0, index).filter((each) => each === anchor).length
    return earlier > 0 ? `${anchor}-${earlier}` : anchor
  })
}

const isShipped = (file: string): boolean =>
  ['README.md', 'LICENSE', ...JSON.parse(readFileSync('package.json', 'utf8')).files].some(
    (entry) => `${file}/`.startsWith(`${entry}/`),
  )

export function deadLinks(pages: ReadonlyMap<string, string>): Problem[] {
  const anchors = new Map(Array.from(pages, ([page, text]) => [page, anchorsIn(text)]))

  function problemWith(href: string, page: string): string | undefined {
    if (/^[a-z]+:/.test(href))
      return /^(?:https:|mailto:)/.test(href) && URL.canParse(href) ? undefined : 'is not https'
    const [path = '', anchor] = href.split('#')
    const file = path ? join(dirname(page), path) : page
    if (!existsSync(file)) return 'leads to no file'
    if (isShipped(page) && !isShipped(file)) return 'leads out of the installed package'
    return anchor && !anchors.get(file)?.includes(anchor) ? 'leads to no heading' : undefined
  }

  return [...pages].flatMap(([page, text]) =>
    tokensIn(text).flatMap((token) => {
      const isLink = token.type === 'link' || token.type === 'image'
      // An address that is only written out, such as that of a local site, is no link to follow.
      const problem = isLink && token.raw !== token.text && problemWith(token.href, page)
      return problem ? { file: page, message: `The link ${token.raw} ${problem}` } : []
    }),
  )
}
