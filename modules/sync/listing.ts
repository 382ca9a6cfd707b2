/** Lists the linked folder: in one request, unless GitHub truncates the tree. */
import { isContentFile, isIgnored } from 'flexedge/import'
import type { GitHub } from './github.ts'
import type { Link } from './link.ts'

export interface Listing {
  /** The trees that are yet to be read. */
  todo: { name: string; prefix: string; recursive: boolean }[]
  /** By their paths within the folder. */
  files: Record<string, [sha: string, bytes: number]>
  hasFolder: boolean
}

const MOST_FILES = 5_000
const SYMLINK = '120000'

export const beginListing = ({ branch, folder }: Link): Listing => ({
  todo: [{ name: branch, prefix: '', recursive: true }],
  files: {},
  hasFolder: folder === '',
})

/** Reads trees until none is left, or the requests are used up. */
export async function continueListing(
  github: GitHub,
  { folder }: Link,
  listing: Listing,
  requests: number,
): Promise<void> {
  const root = folder && `${folder}/`
  for (let next = listing.todo[0]; next && github.requests < requests; next = listing.todo[0]) {
    const { prefix, recursive } = next
    const { sha, tree, truncated } = await github.tree(next.name, recursive)
    if (truncated && !recursive)
      throw new Error(`GitHub cannot list /${prefix}: it has too many entries`)
    if (truncated) {
      // By its hash from here on, so that a push meanwhile does not mix two commits.
      listing.todo[0] = { name: sha, prefix, recursive: false }
      continue
    }
    listing.todo.shift()
    for (const entry of tree) {
      const path = prefix + entry.path + (entry.type === 'tree' ? '/' : '')
      const within = path.startsWith(root) && !isIgnored(path.slice(root.length))
      listing.hasFolder ||= within
      if (entry.type === 'tree' && !recursive && (within || root.startsWith(path))) {
        listing.todo.push({ name: entry.sha, prefix: path, recursive: within })
      } else if (within && entry.mode !== SYMLINK && isContentFile(path)) {
        listing.files[path.slice(root.length)] = [entry.sha, entry.size ?? 0]
      }
    }
    if (Object.keys(listing.files).length > MOST_FILES) {
      throw new Error(`The folder has more than ${MOST_FILES} pages and images`)
    }
  }
  // More likely a slip than a wish to remove every page.
  if (listing.todo.length === 0 && !listing.hasFolder)
    throw new Error(`The branch has no folder "${folder}"`)
}
