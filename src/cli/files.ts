import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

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

/** Leaves a file that is the same alone, since wrangler reloads whenever an asset is touched. */
export function writeChanged(path: string, contents: string | Uint8Array): void {
  if (existsSync(path) && readFileSync(path).equals(Buffer.from(contents))) return
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, contents)
}

export function copyChanged(from: string, to: string): void {
  for (const file of filesIn(from)) writeChanged(join(to, file), readFileSync(join(from, file)))
}

export const isFolder = (path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory() === true
export const isFile = (path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.isFile() === true
