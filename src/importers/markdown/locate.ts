/** Finds the files of a Markdown site on the disk. */

import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import type { Note } from '../../core/protocol/import-notes.ts'
import { UsageError } from '../../core/utils/failure.ts'
import {
  hasMetadata,
  IMAGE_FILE,
  inNaturalOrder,
  isIgnored,
  isUpload,
  MARKDOWN_FILE,
  PAGE_FILE,
  STATIC_FOLDERS,
} from '../shared/file-names.ts'
import { filesIn, isFile, isFolder } from '../shared/file-system.ts'
import type { ImportInput } from '../shared/input.ts'
import { matcher } from '../shared/patterns.ts'

/** The file by which a generator's project is known, and where its pages may be. */
const PROJECTS: [marker: RegExp, folders: string[]][] = [
  [/^book\.toml$/, ['src']],
  [/^(?:mkdocs\.ya?ml|docusaurus\.config\.\w+)$/, ['docs']],
  [/^(?:hugo|config)\.(?:toml|ya?ml)$/, ['content']],
  [/^\.?eleventy(?:\.config)?\.[cm]?js$/, ['content', 'src']],
  [/^astro\.config\.\w+$/, ['src/content/docs', 'src/content', 'src/pages']],
]
const OTHER_PAGES = /\.(?:html?|njk|liquid|rst|adoc|org|astro|vue|ipynb|canvas|textile)$/i

export interface Located {
  root: string
  /** Relative to the root. Static files and settings may be beside it. */
  files: string[]
  /** Those that may say something of the others. */
  excluded: string[]
  isExcluded(file: string): boolean
  notes: Note[]
}

/** Where the pages are, if this is the top of a generator's project. */
export function contentFolderOf(folder: string): string | undefined {
  const names = filesIn(folder, (path) => path.endsWith('/'))
  return PROJECTS.flatMap(([marker, folders]) =>
    names.some((name) => marker.test(name)) ? folders : [],
  ).find((each) => isFolder(join(folder, each)))
}

function inFolder(root: string, isExcluded: (file: string) => boolean): Located {
  const all = filesIn(root, isIgnored)
  const [excluded = [], own = []] = [true, false].map((answer) =>
    all.filter((file) => isExcluded(file) === answer),
  )
  const beside = [
    ...filesIn(
      root,
      (path) => (path.endsWith('/') ? path !== '../.vitepress/' : !hasMetadata(path)),
      '../',
    ),
    ...STATIC_FOLDERS.filter(
      (folder) => folder.startsWith('../') && isFolder(join(root, folder)),
    ).flatMap((folder) => filesIn(root, isIgnored, folder).filter(isUpload)),
  ]
  const noteOn =
    (message: string) =>
    (file: string): Note => ({ kind: 'skipped', place: join(root, file), message })
  return {
    root,
    files: [...inNaturalOrder(own), ...beside.filter((file) => !isExcluded(file))],
    excluded: excluded.filter((file) => file !== 'SUMMARY.md'),
    isExcluded,
    notes: [
      ...excluded.filter((file) => PAGE_FILE.test(file)).map(noteOn('It is excluded')),
      ...own.filter((file) => OTHER_PAGES.test(file)).map(noteOn('It is no Markdown')),
    ],
  }
}

/** One folder, or some files, relative to the nearest folder that holds them all. `content` is the part of a project that has its pages. */
export function locate({ paths, options }: ImportInput, content?: string): Located {
  const [first = ''] = paths
  const isExcluded = matcher(options.exclude ?? [])
  if (paths.length === 1 && isFolder(first)) {
    if (!content) return inFolder(first, isExcluded)
    const found = inFolder(
      join(first, content),
      (file) => isExcluded(file) || isExcluded(`${content}/${file}`),
    )
    const outside = filesIn(first, (path) => isIgnored(path) || path === `${content}/`).filter(
      (file) => MARKDOWN_FILE.test(file),
    )
    for (const file of outside)
      found.notes.push({
        kind: 'skipped',
        place: join(first, file),
        message: `It is outside ${content}/, where this project has its pages`,
      })
    return found
  }
  const stray = paths.find((path) => !PAGE_FILE.test(path) || isFolder(path))
  if (stray)
    throw new UsageError(`${stray} is not a Markdown or JSON file. A folder is imported by itself.`)
  let root = dirname(resolve(first))
  while (paths.some((path) => relative(root, path).startsWith(`..${sep}`))) root = dirname(root)
  return {
    root: isAbsolute(first) ? root : relative('.', root),
    files: paths
      .map((path) => relative(root, path).split(sep).join('/'))
      .filter((file) => !isExcluded(file)),
    excluded: [],
    isExcluded,
    notes: [],
  }
}

/** For a path that no listed file has. Outside the folder, only an image is looked for, as a README's logo may be there. */
export function findOnDisk(
  { root, isExcluded }: Located,
  path: string,
  given: string | undefined,
): string | undefined {
  const isFromRoot = path.startsWith('/')
  const isInside = !path.split('/').includes('..')
  const candidates = [
    ...(given && isFromRoot && isInside ? [relative(root, join(given, path))] : []),
    ...(isFromRoot ? [] : isInside ? [path] : []),
    ...(IMAGE_FILE.test(path)
      ? isFromRoot
        ? ['..', '../..', '../../..'].map((above) => join(above, path))
        : [path]
      : []),
  ]
  // GitBook keeps images in a hidden folder.
  const isAllowed =
    isUpload(path) &&
    !isExcluded(path.replace(/^\//, '')) &&
    (IMAGE_FILE.test(path) || !isIgnored(path))
  return isAllowed ? candidates.find((each) => isFile(join(root, each))) : undefined
}
