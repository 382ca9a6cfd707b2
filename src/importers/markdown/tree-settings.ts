/** What the names of a folder's files and its settings say of each page: whether it is a draft, and its order. */

import { folderOf } from '../shared/file-names.ts'
import { draftMatcher } from './draft-patterns.ts'
import type { FileMetadata, Listed } from './file-metadata.ts'
import type { Placement } from './folder.ts'

const DRAFT_FOLDER = /(?:^|\/)(_?drafts|_includes|_layouts|_site)\/|^(archetypes)\//i
const UNDERSCORED_FILE = /(?:^|\/)_(?!index\.)[^/]*\.(?:mdx?|markdown)$/i
const UNDERSCORED_FOLDER = /(?:^|\/)_(?!posts\/)[^/]*\//

export class TreeSettings {
  readonly permalink: string | undefined
  readonly #isJekyll: boolean
  readonly #drafts: [source: string, fits: (file: string) => boolean][]
  readonly #listed: Map<string, Listed>
  /** Hugo's folders that are one page. */
  readonly #bundles: string[]
  readonly #isOptIn: boolean
  readonly #metadata: ReadonlyMap<string, FileMetadata>

  constructor(paths: readonly string[], metadata: ReadonlyMap<string, FileMetadata>) {
    this.#metadata = metadata
    const isHugo = paths.some((path) => /^\.\.\/hugo\.|(?:^|\/)_index\.md$/.test(path))
    this.#bundles = paths.flatMap((path) =>
      isHugo && path.endsWith('/index.md') ? folderOf(path) : [],
    )
    this.#isOptIn = metadata.values().some(({ optsIn }) => optsIn === 'dg-publish')
    this.permalink = metadata.values().find((each) => each.permalink)?.permalink
    this.#isJekyll = paths.some((path) => /^_config\.ya?ml$|(?:^|\/)_posts\//.test(path))
    this.#drafts = [...metadata].flatMap(([file, { drafts = [] }]) =>
      drafts.length > 0 ? [[file, draftMatcher(drafts)]] : [],
    )
    this.#listed = new Map(
      [...metadata.values()].flatMap(({ listed = [] }) => listed.map((each) => [each.path, each])),
    )
  }

  #whyDraft(file: string): string | undefined {
    const [, folder, top = folder] = DRAFT_FOLDER.exec(file) ?? []
    if (top) return `It is in ${top}/`
    // To Jekyll, such a folder is a collection.
    if (UNDERSCORED_FILE.test(file) || (!this.#isJekyll && UNDERSCORED_FOLDER.test(file)))
      return 'Generators do not publish what has a name that begins with "_"'
    const bundle = this.#bundles.find(
      (each) => file.startsWith(each) && !/^index\.[^/]*$|^$/.test(file.slice(each.length)),
    )
    if (bundle) return `To Hugo, it is a part of ${bundle}index.md and no page`
    const metadata = this.#metadata.get(file)
    if (this.#isOptIn && metadata?.targets && !metadata.optsIn)
      return 'Other files have "dg-publish: true", and it has not'
    const [source] = this.#drafts.find(([, fits]) => file !== '/' && fits(file)) ?? []
    return (
      source &&
      (this.#metadata.get(source)?.isUnreadable
        ? `${source} cannot be read, and may say that it is a draft`
        : `${source} keeps it from being published`)
    )
  }

  /** `isIndex` says that the file is its folder's own page. */
  of(file: string, isIndex: boolean): Placement {
    const own = this.#listed.get(file)
    const folder = isIndex ? this.#listed.get(folderOf(file)) : undefined
    return {
      title: own?.title ?? folder?.title,
      sort: folder?.sort ?? own?.sort,
      whyDraft: this.#whyDraft(file),
      isJekyll: this.#isJekyll,
      permalink: this.permalink,
    }
  }
}
