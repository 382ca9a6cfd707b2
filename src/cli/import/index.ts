import { readFileSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import { limits } from '../../core/config/limits.ts'
import { decodeJson } from '../../core/media/decode.ts'
import { isRecord } from '../../core/utils/json.ts'
import { BadFiles } from '../../importers/markdown/reader.ts'
import { markdownSource } from '../../importers/markdown/source.ts'
import {
  isProcessWire,
  processWireSource,
  unzipExport,
} from '../../importers/processwire/source.ts'
import { type ImportSource, reading, sourceOf } from '../../importers/shared/source.ts'
import type { WrittenPage } from '../../importers/shared/written-page.ts'
import { tablesSource } from '../../importers/tables/source.ts'
import { wordPressSource } from '../../importers/wordpress/source.ts'
import { backupSource } from '../backup/source.ts'
import { type Client, connect } from '../client.ts'
import { type CommandLine, type CommandResult, Failure, UsageError } from '../command-line.ts'
import { progress } from '../progress.ts'
import type { Recognized } from '../recognize.ts'
import { recognize } from '../recognize.ts'
import { RefusedPages, runImport } from './run.ts'

function pagesIn(file: string, json: unknown): WrittenPage[] {
  const pages: unknown = isRecord(json) ? (json.pages ?? (json.path && [json])) : undefined
  if (!Array.isArray(pages))
    throw new Failure(
      `${file} is not a backup, a ProcessWire pages export, or JSON such as { "pages": [ … ] }`,
    )
  const bad = pages.findIndex((page) => typeof page?.path !== 'string')
  if (bad >= 0) throw new Failure(`${file} pages.${bad}.path: Required`)
  return pages
}

/** The options that only some kinds of source take. */
const OPTIONS_OF: Record<Recognized['kind'], readonly (keyof CommandLine['options'])[]> = {
  markdown: ['at', 'blocks', 'template', 'tags', 'keys', 'exclude', 'skip-bad'],
  tables: [
    'at',
    'template',
    'keys',
    'exclude',
    'skip-bad',
    'dates',
    'decimal',
    'delimiter',
    'header',
  ],
  wordpress: ['at', 'download', 'skip-bad'],
  backup: [],
  pages: [],
  fields: [],
}
/** Each round leaves out what the last has found, and a refusal names at most 100 issues. */
const MAX_ROUNDS = 50

async function sourceFor(
  client: Client,
  commandLine: CommandLine,
  found: Recognized,
  bad: ReadonlyMap<string, string>,
): Promise<ImportSource> {
  const { args, options } = commandLine
  const [file = ''] = args
  const input = { paths: args, options, progress }
  if (found.kind === 'markdown') return markdownSource(client, input, bad)
  if (found.kind === 'tables') return tablesSource(client, input, bad)
  if (found.kind === 'wordpress') return wordPressSource(client, found, input, bad)
  if (found.kind === 'backup') return backupSource(client, file, options.overwrite === true)
  const bytes = readFileSync(file)
  const zipped =
    bytes.toString('latin1', 0, 2) === 'PK'
      ? await reading(file, () => unzipExport(bytes))
      : undefined
  const json = await reading(file, () =>
    decodeJson(zipped?.get('pages.json') ?? bytes, options.encoding),
  )
  return isProcessWire(json)
    ? processWireSource(client, json, zipped, options)
    : sourceOf(pagesIn(file, json))
}

const labelFor = (args: readonly string[]): string =>
  args
    .map((path) => basename(resolve(path)))
    .join(', ')
    .slice(0, 200)

export async function importFiles(
  commandLine: CommandLine,
  connected?: Client,
): Promise<CommandResult> {
  const { args, options } = commandLine
  const { batch = '500', 'dry-run': dryRun = false } = options
  if (!/^[1-9]\d*$/.test(batch) || Number(batch) > limits.importPages)
    throw new UsageError(`--batch is a number from 1 to ${limits.importPages}`)
  const found = recognize(commandLine)
  const stray = Object.values(OPTIONS_OF)
    .flat()
    .find((name) => options[name] !== undefined && !OPTIONS_OF[found.kind].includes(name))
  if (stray) {
    const kinds = Object.entries({
      markdown: 'Markdown',
      tables: 'tables',
      wordpress: 'WordPress',
    }).filter(([kind]) => OPTIONS_OF[kind as 'tables'].includes(stray))
    throw new UsageError(
      `--${stray} is for ${kinds.map(([, name]) => name).join(' or ')}, and ${args[0]} is not`,
    )
  }

  const client = connected ?? connect(commandLine)
  const bad = new Map<string, string>()
  for (let round = 1; ; round++) {
    try {
      return await runImport(
        client,
        await sourceFor(client, commandLine, found, bad),
        labelFor(args),
        Number(batch),
        dryRun,
      )
    } catch (error) {
      const isSkippable = error instanceof BadFiles || error instanceof RefusedPages
      if (!isSkippable || !options['skip-bad'] || round === MAX_ROUNDS) throw error
      const { size } = bad
      for (const [place, reason] of error.reasons)
        bad.set(place, error instanceof RefusedPages ? `is refused. ${reason}` : reason)
      if (bad.size === size) throw error
    }
  }
}
