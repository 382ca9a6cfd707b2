import { type FileTree, finder, IMAGE_FILE, pageFinder, toFileTree } from '../import/file-tree.ts'
import type { SyncLink } from '../protocol/operations.ts'
import type { WriteContext } from '../store/database/change-log.ts'
import type { Synced } from '../store/sync.ts'
import type { GitHub } from './github.ts'
import type { Listing } from './listing.ts'

/** What a page depends on: its own file, the files it links to or shows, and the link's options. */
export type Dependency = 'options' | `${'file' | 'page' | 'image'} ${string}`

/** One step's view of a complete listing, against what was synced before. */
export class Run {
  readonly writer: WriteContext
  readonly github: GitHub
  readonly link: SyncLink
  readonly files: Listing['files']
  readonly tree: FileTree
  readonly synced: Map<string, Synced>
  readonly overwrite: boolean
  readonly findPage: (path: string) => string | undefined
  readonly findImage: (path: string) => [sha: string, bytes: number] | undefined

  constructor(
    writer: WriteContext,
    github: GitHub,
    link: SyncLink,
    files: Listing['files'],
    synced: readonly Synced[],
    overwrite: boolean,
  ) {
    this.writer = writer
    this.github = github
    this.link = link
    this.files = files
    this.tree = toFileTree(Object.keys(files), link.path)
    this.synced = new Map(synced.map((row) => [row.key, row]))
    this.overwrite = overwrite
    this.findPage = pageFinder(this.tree)
    this.findImage = finder(Object.entries(files).filter(([path]) => IMAGE_FILE.test(path)))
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
    if (source === 'options') return [this.link.template, this.link.tags]
    if (source.startsWith('file')) return this.files[path]?.[0]
    return source.startsWith('page') ? this.findPage(path) : this.findImage(path)?.[0]
  }
}
