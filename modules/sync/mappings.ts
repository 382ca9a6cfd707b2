/** In a file of its own, since it brings the parsers of front matter. */

import { parseKeyMap, parseTagMap } from 'flexedge/import'

/** What is wrong with a link's mappings. */
export function mappingIssues(tags: string[], keys: string[]): { path: string; message: string }[] {
  const parsers = { tags: () => parseTagMap(tags), keys: () => parseKeyMap(keys) }
  return Object.entries(parsers).flatMap(([path, parse]) => {
    try {
      parse()
      return []
    } catch (error) {
      return { path, message: (error as Error).message }
    }
  })
}
