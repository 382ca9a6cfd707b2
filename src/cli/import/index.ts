import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import { limits } from '../../config/limits.ts'
import { decodeJson } from '../../import/decode.ts'
import { MARKDOWN_FILE } from '../../import/file-names.ts'
import type { WrittenPage } from '../../import/file-page.ts'
import { isRecord } from '../../utils/json.ts'
import { type Client, connect } from '../client.ts'
import { type CommandLine, type CommandResult, Failure, UsageError } from '../command-line.ts'
import { isProcessWire, processWireSource, unzipExport } from '../processwire/source.ts'
import { backupSource } from '../sources/backup.ts'
import { markdownSource } from '../sources/markdown.ts'
import { type ImportSource, reading, sourceOf } from '../sources/source.ts'
import { runImport } from './run.ts'

/** The first characters, in whichever Unicode encoding. */
function beginningOf(file: string): string {
  const bytes = Buffer.alloc(200)
  const handle = openSync(file, 'r')
  readSync(handle, bytes)
  closeSync(handle)
  return bytes.toString('latin1').replace(/[^!-~]/g, '')
}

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

async function sourceFor(client: Client, commandLine: CommandLine): Promise<ImportSource> {
  const { words, options } = commandLine
  const [file = ''] = words
  const missing = words.find((path) => !statSync(path, { throwIfNoEntry: false }))
  if (missing !== undefined) throw new Failure(`${missing} does not exist`)
  if (words.length > 1 || statSync(file).isDirectory() || MARKDOWN_FILE.test(file))
    return markdownSource(client, commandLine)

  const stray = (['at', 'items', 'template', 'tags'] as const).find((name) => options[name])
  if (stray) throw new UsageError(`--${stray} is for Markdown, and ${file} is not`)
  const beginning = beginningOf(file)
  if (/^\{[^{}]*"format":"flexedge"/.test(beginning))
    return backupSource(client, file, options.overwrite === true)
  const zipped = beginning.startsWith('PK')
    ? await reading(file, () => unzipExport(readFileSync(file)))
    : undefined
  const json = await reading(file, () =>
    decodeJson(zipped?.get('pages.json') ?? readFileSync(file), options.encoding),
  )
  return isProcessWire(json)
    ? processWireSource(client, json, zipped, options)
    : sourceOf(pagesIn(file, json))
}

export async function importFiles(commandLine: CommandLine): Promise<CommandResult> {
  const { batch = '500', encoding, 'dry-run': dryRun = false } = commandLine.options
  if (!/^[1-9]\d*$/.test(batch) || Number(batch) > limits.importPages)
    throw new UsageError(`--batch is a number from 1 to ${limits.importPages}`)
  try {
    new TextDecoder(encoding)
  } catch {
    throw new UsageError(`There is no encoding named "${encoding}"`)
  }
  const client = connect(commandLine)
  const label = commandLine.words
    .map((path) => basename(resolve(path)))
    .join(', ')
    .slice(0, 200)
  return runImport(client, await sourceFor(client, commandLine), label, Number(batch), dryRun)
}
