import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { filesIn } from '../importers/shared/file-system.ts'

export { filesIn }

/** Leaves a file that is the same alone, since wrangler reloads whenever an asset is touched. */
export function writeChanged(path: string, contents: string | Uint8Array): void {
  if (existsSync(path) && readFileSync(path).equals(Buffer.from(contents))) return
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, contents)
}

export function editFile(path: string, edit: (text: string) => string): void {
  writeFileSync(path, edit(readFileSync(path, 'utf8')))
}

export function copyChanged(from: string, to: string): void {
  for (const file of filesIn(from)) writeChanged(join(to, file), readFileSync(join(from, file)))
}
