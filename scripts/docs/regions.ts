/** The generated parts of a page stand between `<!-- api Page=page. PageList -->` and `<!-- end -->`. */

import { type Entry, type Problem, toMarkdown } from './entry.ts'

export interface Region {
  page: string
  /** What follows the generator's name. */
  words: string[]
}

export interface Generated {
  /** For each region, in their order. */
  entries: Entry[][]
  problems: Problem[]
}

/** It gets all of its regions at once, and so can tell what is in none of them. */
export type Generator = (regions: readonly Region[]) => Generated | Promise<Generated>

/** What is wrong with a name that the regions list so many times. */
export const listingErrors = (name: string, times: number): string[] =>
  times === 1 ? [] : [`${name} is ${times > 1 ? 'more than once' : 'not'} in docs/reference`]

const regionsOf = (name: string): RegExp =>
  new RegExp(`^(<!-- ${name}\\b([^>]*?)-->)\\n.*?^<!-- end -->`, 'gms')

/** The pages with their regions filled anew. */
export async function fillRegions(
  given: ReadonlyMap<string, string>,
  generators: Readonly<Record<string, Generator>>,
): Promise<{ pages: Map<string, string>; problems: Problem[] }> {
  const pages = new Map(given)
  const problems: Problem[] = []
  for (const [name, generate] of Object.entries(generators)) {
    const regions = [...pages].flatMap(([page, text]) =>
      Array.from(text.matchAll(regionsOf(name)), ([, , words = '']) => ({
        page,
        words: words.match(/\S+/g) ?? [],
      })),
    )
    const generated = await generate(regions)
    problems.push(...generated.problems)
    const texts = generated.entries.values().map((all) => all.map(toMarkdown).join('\n\n'))
    for (const [page, text] of pages) {
      const fill = (_: string, start: string): string =>
        `${start}\n\n${texts.next().value}\n\n<!-- end -->`
      pages.set(page, text.replace(regionsOf(name), fill))
    }
  }
  return { pages, problems }
}
