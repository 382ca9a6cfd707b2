import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { OPTIONS } from './options.ts'

export { Failure, UsageError } from '../core/utils/failure.ts'

type ValueOf<Option> = Option extends { multiple: true }
  ? string[]
  : Option extends { type: 'string' }
    ? string
    : boolean

export interface CommandLine {
  args: string[]
  options: { [Name in keyof typeof OPTIONS]?: ValueOf<(typeof OPTIONS)[Name]> }
}

/** The options that say how a source is read. */
export const READING = [
  'exclude',
  'skip-bad',
  'encoding',
  'dates',
  'decimal',
  'delimiter',
  'header',
] as const

export interface CommandResult {
  /** For `--json`. */
  data: unknown
  /** Lines for people. Empty ones are left out. */
  text: (string | false | null | undefined)[]
  failed?: boolean
}

export const OLDEST_NODE = 22
export const isOldNode = (): boolean => Number.parseInt(process.versions.node, 10) < OLDEST_NODE

/** Two folders up, both from the source and from the bundle. */
export const PACKAGE_ROOT: string = fileURLToPath(new URL('../..', import.meta.url))

interface Manifest {
  version: string
  devDependencies: Record<string, string>
}

export const packageManifest = (): Manifest =>
  JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'))
