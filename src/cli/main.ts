#!/usr/bin/env node
import { parseArgs } from 'node:util'
import {
  type CommandLine,
  Failure,
  isOldNode,
  OLDEST_NODE,
  packageManifest,
  UsageError,
} from './command-line.ts'
import { COMMANDS, type Command, commandHelp, generalHelp, optionsOf } from './commands.ts'
import { OPTIONS } from './options.ts'
import { endProgress } from './progress.ts'

function parse(command: Command, args: string[]): CommandLine {
  const { argCount: [least, most] = [0, 0], passesOn, usage, renamed = {} } = command
  if (passesOn) return { args, options: {} }
  const options = optionsOf(command)
  for (const [old, name] of Object.entries(renamed)) options[old] = OPTIONS[name]
  try {
    const { values, positionals } = parseArgs({
      args,
      options,
      allowPositionals: true,
    })
    if (positionals.length < least || positionals.length > most)
      throw new Error(`Expected: flexedge ${usage}`)
    const given = Object.entries(values).map(([name, value]) => [renamed[name] ?? name, value])
    return { args: positionals, options: Object.fromEntries(given) }
  } catch (error) {
    throw new UsageError((error as Error).message.replace(/\. To specify a positional.*/s, ''))
  }
}

const ofModules = () => import('./module-commands.ts')

const commandNamed = async (name: string): Promise<Command | undefined> =>
  Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : (await ofModules()).moduleCommand(name)

async function run([name = '', ...args]: string[]): Promise<number> {
  if (['--version', '-v'].includes(name)) return print(packageManifest().version)
  if (['', 'help', '--help', '-h'].includes(name)) {
    const asked = args[0] && (await commandNamed(args[0]))
    return print(
      asked ? commandHelp(asked) : generalHelp(await (await ofModules()).moduleSummaries()),
    )
  }
  const command = await commandNamed(name)
  if (!command) throw new UsageError(`There is no command "${name}"`)
  if (args.includes('--help') || args.includes('-h')) return print(commandHelp(command))
  const commandLine = parse(command, args)
  // `init` has to work with the system's Node: the site that it makes brings a newer one.
  if (name !== 'init' && isOldNode()) {
    throw new Failure(
      `This needs Node ${OLDEST_NODE} or later. Update Node, or give the site its own with "npm install --save-dev node@24" and use "npx flexedge".`,
    )
  }
  const result = await (await command.load())(commandLine)
  endProgress()
  if (result)
    print(
      commandLine.options.json
        ? JSON.stringify(result.data, null, 2)
        : result.text.filter(Boolean).join('\n'),
    )
  return result?.failed ? 1 : 0
}

function print(text: string): 0 {
  console.log(text)
  return 0
}

try {
  process.exitCode = await run(process.argv.slice(2))
} catch (error) {
  endProgress()
  const { message, code } = error as NodeJS.ErrnoException
  // Anything else is a bug, whose stack is worth seeing.
  if (!(error instanceof Failure) && !/^E[A-Z]+$/.test(code ?? '')) throw error
  const details = error instanceof Failure ? error.details : []
  if (process.argv.includes('--json')) print(JSON.stringify({ error: message, details }, null, 2))
  console.error(
    [
      message,
      ...details.map((line) => `  ${line}`),
      ...(error instanceof UsageError ? ['See flexedge --help.'] : []),
    ].join('\n'),
  )
  process.exitCode = error instanceof UsageError ? 2 : 1
}
