import { readFileSync, statSync } from 'node:fs'
import type { SavedRedirects } from '../core/protocol/redirects.ts'
import { csvLine } from '../core/utils/csv.ts'
import { atLine, readRedirects } from '../importers/shared/redirects-csv.ts'
import { reading } from '../importers/shared/source.ts'
import { redirectsOf } from './backup/redirects.ts'
import { connect, Refused } from './client.ts'
import type { CommandLine, CommandResult } from './command-line.ts'
import { Failure } from './command-line.ts'

export async function redirects(commandLine: CommandLine): Promise<CommandResult> {
  const client = connect(commandLine)
  const [file] = commandLine.args
  if (file === undefined) {
    const all = await Array.fromAsync(redirectsOf(client))
    const lines = [
      ['from', 'to', 'status'],
      ...all.map(({ from, to, status }) => [from, to, status]),
    ]
    return { data: { redirects: all }, text: lines.map((cells) => csvLine(cells).trimEnd()) }
  }
  if (!statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new Failure(`${file} is not a file`)
  const rows = await reading(file, () =>
    readRedirects(readFileSync(file), commandLine.options.encoding),
  )
  const data = await client
    .call<SavedRedirects>('POST', '/redirects/import', {
      redirects: rows.map(({ redirect }) => redirect),
    })
    .catch((error) => {
      if (!(error instanceof Refused && error.issues.length > 0)) throw error
      throw new Failure(
        `Nothing was imported from ${file}:`,
        error.issues.map((issue) => atLine(rows, issue)),
      )
    })
  return {
    data,
    text: [...data.notes.map((note) => atLine(rows, note)), `Redirects saved: ${data.saved}.`],
  }
}
