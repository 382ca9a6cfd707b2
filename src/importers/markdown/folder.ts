import type { NoteKind } from '../../core/protocol/import-notes.ts'
import type { SiteDescription } from '../../core/schema/describe.ts'

/**
 * What a file's place in the folder says about its page, as `tree.placementOf` returns it. Spread
 * it into the `Folder`.
 *
 * @example
 * const { hasChildren } = new FileTree(['index.md', 'intro.md'], '/docs/').placementOf('/docs/')
 */
export interface Placement {
  /** For a file such as `name.de.md`, the key of the page that it translates. */
  original?: string
  /** The file's path without its language. */
  plainFile?: string
  /** The page's title in a table of contents. */
  title?: string
  /** The page's position in a table of contents. */
  sort?: number
  /** Why the page is not published. */
  whyDraft?: string
  /** Whether the page has children. */
  hasChildren?: boolean
  /** The key of the page below which tags go, unless their field names a parent. */
  tagsKey?: string
  /** Whether the folder is a Jekyll site. */
  isJekyll?: boolean
  /** Jekyll's pattern for the addresses of posts. */
  permalink?: string
}

/**
 * What `toPage` needs to know about a file's surroundings: the site, the mappings, and how to
 * resolve links.
 *
 * @example
 * const asPosts = (folder: Folder): Folder => ({ ...folder, template: 'post' })
 */
export interface Folder extends Placement {
  /**
   * The site's templates and time zone.
   *
   * @example
   * const site: Folder['site'] = ctx.schema()
   */
  site: Pick<SiteDescription, 'templates' | 'timeZone'>
  /**
   * The template for files that name none.
   *
   * @example
   * const template: Folder['template'] = 'post'
   */
  template?: string
  /**
   * The template of the parent page, whose rules for children then apply.
   *
   * @example
   * const parentTemplate = (await ctx.pages.get('/docs/'))?.template
   */
  parentTemplate?: string
  /**
   * The HTML tags to replace, from `parseTagMap`.
   *
   * @example
   * const tags: Folder['tags'] = parseTagMap(['h1:h2'])
   */
  tags: ReadonlyMap<string, string>
  /**
   * The front matter keys to rename, from `parseKeyMap`.
   *
   * @example
   * const keys: Folder['keys'] = parseKeyMap(['author:byline'])
   */
  keys?: ReadonlyMap<string, string>
  /**
   * The encoding of files that are neither UTF-8 nor UTF-16. Without it, such files are refused.
   *
   * @example
   * const encoding: Folder['encoding'] = 'windows-1252'
   */
  encoding?: string
  /**
   * Returns the key of the page that a link points to. `path` is a path in the folder, an address
   * from `/`, or a name in any folder, which has an asterisk and a slash in front.
   *
   * @example
   * const page: Folder['page'] = (path) => tree.findPage(path, '/docs/intro/')
   */
  page(path: string): string | undefined
  /**
   * Returns the id, as it is rendered, that a link's fragment points to on a page.
   *
   * @example
   * const anchor: Folder['anchor'] = (key, fragment) => tree.findAnchor(key, fragment)
   */
  anchor(key: string, fragment: string): string | undefined
  /**
   * Returns the path in the folder of the image or other file that a link points to. `path` has the
   * same forms as for `page`.
   *
   * @example
   * const file: Folder['file'] = (path) => tree.findFile(path)
   */
  file(path: string): string | undefined
  /**
   * Puts a file of the folder in the media library, and returns its id.
   *
   * @example
   * declare const fetchFile: (path: string) => Promise<Uint8Array>
   * const upload: Folder['upload'] = async (name) => (await ctx.upload(await fetchFile(name), { name })).id
   */
  upload(file: string): Promise<string>
  /**
   * Called for each thing that is not carried over.
   *
   * @example
   * const note: Folder['note'] = (kind, message, line) => console.warn(kind, message, line)
   */
  note(kind: NoteKind, message: string, line?: number): void
}
