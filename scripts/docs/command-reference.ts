/** The reference for commands, from their help. A region's words are commands, or `options` for the shared ones. */

import { COMMANDS, type Command, optionsOf } from '../../src/cli/commands.ts'
import { moduleCommand, moduleSummaries } from '../../src/cli/module-commands.ts'
import type { CommandOption } from '../../src/core/protocol/command.ts'
import { code, type Entry, gapsIn } from './entry.ts'
import { anchorOf } from './links.ts'
import { type Generator, listingErrors } from './regions.ts'

const FILE = 'src/cli/commands.ts'
const SHARED = 'options'

/** An option as one command has it. */
interface Use {
  command: string
  name: string
  option: CommandOption
}

const commands: Record<string, Command> = { ...COMMANDS }
for (const [name] of await moduleSummaries())
  commands[name] = (await moduleCommand(name)) as Command

const uses = Object.entries(commands).flatMap(([command, help]) =>
  Object.entries(optionsOf(help)).map(([name, option]): Use => ({ command, name, option })),
)
const usesOf = Map.groupBy(uses, ({ option }) => option)
const isShared = ({ option }: Use): boolean => usesOf.get(option)?.length !== 1

const shell = (calls: readonly string[]): Entry['examples'] =>
  calls.length > 0
    ? [{ language: 'sh', code: calls.map((call) => `npx flexedge ${call}`).join('\n') }]
    : []

/** The help is plain text, in which Markdown would read flags and patterns as markup. */
const sentence = (text: string): string =>
  `${text.replace(/"([^"]+)"|--[\w-]+|\b[A-Z]+(?:_[A-Z]+)+\b/g, (all, quoted) => code(quoted ?? all)).replace(/\.$/, '')}.`

const link = (text: string, heading: string): string => `[${code(text)}](#${anchorOf(heading)})`

function optionEntry(use: Use): Entry {
  const { command, name, option } = use
  const owners = (usesOf.get(option) ?? []).map((each) => each.command)
  const calls = owners.flatMap((owner) => commands[owner]?.examples ?? [])
  return {
    heading: isShared(use) ? `--${name}` : `${command} --${name}`,
    level: 3,
    text: option.help && sentence(option.help),
    examples: shell(calls.filter((call) => call.split(' ').includes(`--${name}`)).slice(0, 1)),
    details: [
      [
        option.value && `Value: ${code(option.value)}.`,
        option.multiple && 'You can repeat it.',
        isShared(use) &&
          `Commands: ${owners.map((owner) => link(owner, `flexedge ${owner}`)).join(', ')}.`,
      ]
        .filter(Boolean)
        .join(' '),
    ],
  }
}

function commandEntries(command: string, help: Command): Entry[] {
  const { summary, description, usage, examples = [] } = help
  const own = uses.filter((use) => use.command === command)
  const shared = own.filter(isShared).map(({ name }) => link(`--${name}`, `--${name}`))
  const entry: Entry = {
    heading: `flexedge ${command}`,
    level: 2,
    text: [summary, description].flatMap((text) => (text ? sentence(text) : [])).join(' '),
    examples: shell(examples),
    details: [
      `Usage: ${code(`flexedge ${usage}`)}`,
      shared.length > 0 && `Shared options: ${shared.join(', ')}.`,
    ],
  }
  return [entry, ...own.filter((use) => !isShared(use)).map(optionEntry)]
}

export const commandReference: Generator = (regions) => {
  const shared = Array.from(usesOf.values(), ([first]) => first as Use).filter(isShared)
  const entries = new Map([
    ...Object.entries(commands).map(([name, help]) => [name, commandEntries(name, help)] as const),
    [SHARED, shared.toSorted((a, b) => a.name.localeCompare(b.name)).map(optionEntry)],
  ])
  const words = regions.flatMap((region) => region.words)
  const messages = [...new Set([...entries.keys(), ...words])].flatMap((name) => {
    if (!entries.has(name)) return `No command is named ${name}`
    return listingErrors(name, words.filter((word) => word === name).length)
  })
  return {
    entries: regions.map((region) => region.words.flatMap((word) => entries.get(word) ?? [])),
    problems: [
      ...messages.map((message) => ({ file: FILE, message })),
      ...[...entries.values()].flat().flatMap((entry) => gapsIn(entry, FILE)),
    ],
  }
}
