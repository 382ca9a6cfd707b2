import { readFileSync } from 'node:fs'

/** The code blocks of one language on a page of the docs. */
export const blocksOf = (page, language) =>
  Array.from(
    readFileSync(`docs/${page}.md`, 'utf8').matchAll(
      new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'),
    ),
    ([, code]) => code,
  )

/** Its whole files, by the names in their first lines. Of two with one name, the later counts. */
export const filesOf = (page) =>
  Object.fromEntries(
    blocksOf(page, 'tsx?').flatMap((code) => {
      const name = /^\/\/ (\S+\.tsx?)\n/.exec(code)?.[1]
      return name ? [[name, code]] : []
    }),
  )
