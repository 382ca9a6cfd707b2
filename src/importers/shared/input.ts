/** What the command hands to an importer. */

import { UsageError } from '../../core/utils/failure.ts'

/** The options of `flexedge import` and `generate` that importers read, under the names of their flags. */
export interface ImportOptions {
  at?: string
  blocks?: boolean
  template?: string
  tags?: string[]
  keys?: string[]
  exclude?: string[]
  'skip-bad'?: boolean
  encoding?: string
  dates?: string
  decimal?: string
  delimiter?: string
  header?: string
  files?: string
  download?: boolean
  languages?: string[]
  out?: string
}

export type OnProgress = (text: string) => void

export interface ImportInput {
  /** The files and folders to read. */
  paths: readonly string[]
  options: ImportOptions
  progress: OnProgress
}

/** The API of the site that is imported into. Importers only read from it. */
export interface SiteApi {
  call<Result>(method: 'GET', path: string): Promise<Result>
}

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
