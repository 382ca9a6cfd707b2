import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'

/** The files below a folder, with "/" between names on every system. */
export function filesIn(
  folder: string,
  skip: (path: string) => boolean = () => false,
  prefix = '',
): string[] {
  return readdirSync(join(folder, prefix)).flatMap((name) => {
    const stat = statSync(join(folder, prefix, name), { throwIfNoEntry: false })
    const path = prefix + name + (stat?.isDirectory() ? '/' : '')
    if (!stat || skip(path)) return []
    return stat.isDirectory() ? filesIn(folder, skip, path) : path
  })
}

export const isFolder = (path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory() === true
export const isFile = (path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.isFile() === true
