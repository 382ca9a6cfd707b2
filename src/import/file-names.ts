/** What the paths of a folder's files say. They are relative, with "/" between names. */

import { namesOf, unescaped } from '../url/path.ts'

export const MARKDOWN_FILE = /\.(md|markdown)$/i
export const PAGE_FILE = /\.(md|markdown|json)$/i
export const IMAGE_FILE = /\.(jpe?g|png|gif|webp|avif|svg)$/i

export const isIgnored = (file: string): boolean =>
  /(^|\/)(\.|node_modules\/|__MACOSX\/)/.test(file)

/** Whether a file is a page or an image. */
export const isContentFile = (file: string): boolean =>
  PAGE_FILE.test(file) || IMAGE_FILE.test(file)

/** The name of a file or folder without its ending. */
export const stemOf = (file: string): string =>
  (namesOf(file).at(-1) ?? '').replace(PAGE_FILE, '').normalize()

export const inNaturalOrder = (files: Iterable<string>): string[] =>
  [...files].sort(new Intl.Collator('en', { numeric: true }).compare)

/** The file that a relative URL in `file` names, and its query and fragment. `..` leads one that is outside. */
export function resolveLink(
  file: string,
  url: string,
): { target: string; suffix: string } | undefined {
  const [, path = '', suffix = ''] = /^([^?#]*)(.*)$/s.exec(url) ?? []
  if (!path || /^(\/|[a-z][a-z\d+.-]*:)/i.test(path)) return undefined
  const names = file.split('/').slice(0, -1)
  for (const name of namesOf(unescaped(path).replaceAll('\\', '/'))) {
    if (name === '..' && names.length > 0 && names.at(-1) !== '..') names.pop()
    else if (name !== '.') names.push(name)
  }
  return { target: names.join('/'), suffix }
}

/** Finds files as the systems that people write on do: whatever the case, and however accents are stored. */
export function finder<Value>(
  entries: Iterable<readonly [string, Value]>,
): (path: string) => Value | undefined {
  const fold = (path: string): string => path.normalize().toLowerCase().replace(/\/$/, '')
  const exact = new Map(entries)
  const loose = new Map(Array.from(exact, ([path, value]) => [fold(path), value]))
  return (path) => exact.get(path) ?? loose.get(fold(path))
}
