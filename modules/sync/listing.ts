/** Lists the linked folder: in one request, unless GitHub truncates the tree. */
import { fileKind } from 'flexedge/import'
import type { GitHub } from './github.ts'
import type { Link } from './link.ts'

export interface Listing {
  /** The trees that are yet to be read. */
  todo: { name: string; prefix: string; recursive: boolean }[]
  /** By their paths within the folder. */
  files: Record<string, [sha: string, bytes: number]>
  hasFolder: boolean
}

/**
 * Pages in a synced folder. It may have as many images and files besides.
 * @example A folder with 6,000 pages is not synced. Of 6,000 images, 1,000 are reported missing.
 */
const MAX_FILES = 5_000
const SYMLINK = '120000'

export const beginListing = ({ branch, folder }: Link): Listing => ({
  todo: [{ name: branch, prefix: '', recursive: true }],
  files: {},
  hasFolder: folder === '',
})

/** A static folder or a generator's settings may be beside the folder. */
function relativeTo(root: string, path: string): string {
  let [above, up] = [root, '']
  while (!path.startsWith(above)) [above, up] = [above.replace(/[^/]+\/$/, ''), `${up}../`]
  return up + path.slice(above.length)
}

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
      const file = relativeTo(root, path)
      listing.hasFolder ||= path.startsWith(root)
      if (entry.type === 'tree') {
        const isWhole = fileKind(file) === 'folder'
        if (!recursive && (isWhole || root.startsWith(path)))
          listing.todo.push({ name: entry.sha, prefix: path, recursive: isWhole })
      } else if (entry.mode !== SYMLINK && fileKind(file)) {
        listing.files[file] = [entry.sha, entry.size ?? 0]
      }
    }
    const files = Object.keys(listing.files)
    const [pages = [], uploads = []] = ['source', 'upload'].map((role) =>
      files.filter((file) => fileKind(file) === role),
    )
    if (pages.length > MAX_FILES) throw new Error(`The folder has more than ${MAX_FILES} pages`)
    // The folder's own come first. A page that shows one of the others says that it is missing.
    uploads.sort((a, b) => Number(a.startsWith('../')) - Number(b.startsWith('../')))
    for (const file of uploads.slice(MAX_FILES)) delete listing.files[file]
  }
  // More likely a mistake than a wish to remove every page.
  if (listing.todo.length === 0 && !listing.hasFolder)
    throw new Error(`The branch has no folder "${folder}"`)
}
