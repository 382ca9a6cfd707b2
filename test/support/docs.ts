import { readFileSync } from 'node:fs'

/** The code blocks of one language on a page of the docs. */
export const blocksOf = (page, language) =>
  Array.from(
    readFileSync(`docs/${page}.md`, 'utf8').matchAll(
      new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'),
    ),
    ([, code]) => code,
  )

/** Its TypeScript, by the file names in the blocks' first lines. */
export const filesOf = (page) =>
  Object.fromEntries(blocksOf(page, 'tsx?').map((code) => [/^\/\/ (\S+)/.exec(code)[1], code]))
