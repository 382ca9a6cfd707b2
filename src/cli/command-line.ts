import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { OPTIONS } from './commands.ts'

type ValueOf<Option> = Option extends { multiple: true }
  ? string[]
  : Option extends { type: 'string' }
    ? string
    : boolean

export interface CommandLine {
  words: string[]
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

/** Ends the command with a message and the exit code 1. */
export class Failure extends Error {
  readonly details: readonly string[]

  constructor(message: string, details: readonly string[] = []) {
    super(message)
    this.details = details
  }
}

/** The same with the exit code 2. */
export class UsageError extends Failure {}

/** The value of an option that can be given several times. */
export function parsedOption<T>(
  parse: (given: readonly string[]) => T,
  given: readonly string[] = [],
): T {
  try {
    return parse(given)
  } catch (error) {
    throw new UsageError((error as Error).message)
  }
}

export const OLDEST_NODE = 22
export const isOldNode = (): boolean => Number.parseInt(process.versions.node, 10) < OLDEST_NODE

/** Two folders up, both from the source and from the bundle. */
export const PACKAGE_ROOT: string = fileURLToPath(new URL('../..', import.meta.url))

interface Manifest {
  version: string
  dependencies: Record<string, string>
  devDependencies: Record<string, string>
  allowScripts: object
}

export const packageManifest = (): Manifest =>
  JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'))
