import type { FileTree, Folder } from 'flexedge/import'
import type { ModuleContext } from 'flexedge/module'
import type { GitHub } from './github.ts'
import type { Link } from './link.ts'
import type { Listing } from './listing.ts'
import type { Synced } from './tables.ts'

/** What a page depends on: its own file and place, what it links to or shows, its date, and the link's options. */
export type Dependency =
  'options' | `${'file' | 'place' | 'due' | 'page' | 'anchor' | 'image'} ${string}`

/** The name under which the sync's revisions are kept. */
export const AUTHOR = 'GitHub'

interface Setting {
  ctx: ModuleContext
  github: GitHub
  link: Link
  files: Listing['files']
  tree: FileTree
  overwrite: boolean
}

/** One step's view of a complete listing, against what was synced before. */
export class Run {
  readonly ctx: ModuleContext
  readonly github: GitHub
  readonly link: Link
  readonly files: Listing['files']
  readonly tree: FileTree
  readonly overwrite: boolean
  readonly synced: Map<string, Synced>
  readonly site: Folder['site']

  constructor({ ctx, github, link, files, tree, overwrite }: Setting, synced: readonly Synced[]) {
    this.ctx = ctx
    this.github = github
    this.link = link
    this.files = files
    this.tree = tree
    this.overwrite = overwrite
    this.site = ctx.schema()
    this.synced = new Map(synced.map((row) => [row.key, row]))
  }

  /** The page at each of these keys, and whether it is still as the sync left it. */
  compare(keys: readonly string[]): ReturnType<ModuleContext['pages']['compare']> {
    const earlier = keys.map((path) => ({
      path,
      id: this.synced.get(path)?.pageId,
      rev: this.synced.get(path)?.rev,
    }))
    return this.ctx.pages.compare(earlier)
  }

  /** The state of these sources, as text that differs once any of them does. */
  describe(sources: Iterable<Dependency>): string {
    return JSON.stringify(
      Array.from(new Set(sources), (source) => [source, this.#stateOf(source) ?? null]),
    )
  }

  /** The keys of the pages to be made or changed, parents first. */
  get outdated(): string[] {
    return [...this.tree.files].flatMap(([key, file]) => {
      const row = this.synced.get(key)
      const sources: [Dependency][] = JSON.parse(row?.sources || '[]')

      return row?.file === file &&
        sources.length > 0 &&
        row.sources === this.describe(sources.map(([source]) => source))
        ? []
        : key
    })
  }

  /** The rows whose files are gone, children first. One that is kept and reported has no sources. */
  get orphaned(): Synced[] {
    return [...this.synced.values()]
      .filter(
        ({ key, sources }) => !this.tree.files.has(key) && key.startsWith('/') && sources !== '[]',
      )
      .sort((a, b) => b.key.length - a.key.length)
  }

  #stateOf(source: Dependency): unknown {
    const path = source.slice(source.indexOf(' ') + 1)
    if (source === 'options') return [this.link.template, this.link.tags, this.link.keys]
    if (source.startsWith('file')) return this.files[path]?.[0]
    if (source.startsWith('image')) return this.files[this.tree.findFile(path) ?? '']?.[0]
    if (source.startsWith('due')) return Date.parse(path) <= Date.now()
    if (source.startsWith('place')) return this.tree.placementOf(path)
    if (source.startsWith('anchor'))
      return this.tree.findAnchor(path.replace(/#.*/s, ''), path.replace(/^[^#]*#/, ''))
    const keys = this.tree.findVersions(path)
    return keys.length > 1 ? keys : keys[0]
  }
}
