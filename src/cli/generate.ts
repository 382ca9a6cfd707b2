/** `flexedge generate`: templates for what is to be imported. */

import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { decodeJson } from '../core/media/decode.ts'
import type { Note } from '../core/protocol/import-notes.ts'
import { markdownCode } from '../importers/markdown/code.ts'
import { processWireCode } from '../importers/processwire/generate.ts'
import type { Generated } from '../importers/shared/code/file.ts'
import { reading } from '../importers/shared/source.ts'
import { parseChoices } from '../importers/tables/choices.ts'
import { generateForTables } from '../importers/tables/generate.ts'
import { wordPressCode } from '../importers/wordpress/code.ts'
import { readExports } from '../importers/wordpress/source.ts'
import { type CommandLine, type CommandResult, Failure, UsageError } from './command-line.ts'
import { canAsk, inDialog } from './dialog.ts'
import { noteLine } from './import/report.ts'
import { endProgress, progress } from './progress.ts'
import { recognize } from './recognize.ts'

async function forTables(commandLine: CommandLine, file: string | undefined): Promise<Generated> {
  const input = { paths: commandLine.args, options: commandLine.options, progress }
  const isThere = file && (commandLine.options.choices || existsSync(file))
  const choices = isThere
    ? parseChoices(await reading(file, () => decodeJson(readFileSync(file))), file)
    : {}
  const asks = commandLine.options.ask || (canAsk(commandLine.options) && !isThere)
  return asks
    ? inDialog((dialog) => generateForTables(input, choices, dialog))
    : generateForTables(input, choices, undefined)
}

async function generated(
  commandLine: CommandLine,
  choicesFile: string | undefined,
): Promise<Generated> {
  const { args, options } = commandLine
  const input = { paths: args, options, progress }
  const found = recognize(commandLine)
  if (found.kind === 'tables') return forTables(commandLine, choicesFile)
  if (found.kind === 'markdown' && !args.every((arg) => /\.json$/i.test(arg)))
    return { code: markdownCode(options.out), notes: [] }
  if (found.kind === 'wordpress') {
    const notes: Note[] = []
    const { title, items } = await readExports(found.exports, input, notes)
    const counts = Array.from(
      Map.groupBy(items, ({ type }) => type),
      ([type, { length }]) => `${length} ${type}`,
    )
    return {
      code: wordPressCode(options.out),
      notes: notes.map(noteLine),
      overview: [`${title}: ${counts.join(', ')}`],
    }
  }
  if (found.kind === 'backup' || args.length !== 2)
    throw new UsageError(
      `Templates cannot be made from ${args.join(', ')}. Pass Markdown, tables, a WordPress export, or ProcessWire's FIELDS.json and TEMPLATES.json.`,
    )
  return processWireCode(input)
}

export async function generate(commandLine: CommandLine): Promise<CommandResult> {
  const { out, overwrite, json, choices: given } = commandLine.options
  if (out && existsSync(out) && !overwrite)
    throw new Failure(`${out} already exists. To replace it, add --overwrite.`)
  const choicesFile = given ?? out?.replace(/(?:\.ts)?$/, '.choices.json')
  const { code, notes, overview = [], choices } = await generated(commandLine, choicesFile)
  endProgress()
  // Standard output may be the code.
  if (!json) for (const line of [...(out ? [] : overview), ...notes]) console.error(line)
  if (!out) return { data: { code, notes, choices }, text: [code.trimEnd()] }
  writeFileSync(out, code)
  if (choices && choicesFile && !given)
    writeFileSync(
      choicesFile,
      `${JSON.stringify(choices, null, 2).replace(/\[\s+("(?:[^"\\]|\\.)*")\s+\]/g, '$1')}\n`,
    )
  return {
    data: { code, notes, choices },
    text: [
      ...overview,
      `${overview.length > 0 ? '\n' : ''}Wrote ${out}. Its "templates" are for createWorker.`,
      choices &&
        `To change what was chosen, edit ${choicesFile} and run this again with --overwrite.`,
    ],
  }
}
