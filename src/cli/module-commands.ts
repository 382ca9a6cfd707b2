/** The commands that a package.json names under `flexedge.commands`: the site's, a dependency's or this package's. */

import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { ModuleCommand } from '../core/protocol/command.ts'
import { messageOf } from '../core/utils/errors.ts'
import { connect, ifNoRoute } from './client.ts'
import {
  type CommandLine,
  type CommandResult,
  Failure,
  PACKAGE_ROOT,
  UsageError,
} from './command-line.ts'
import { COMMANDS, type Command } from './commands.ts'
import { progress } from './progress.ts'

interface Manifest {
  dependencies?: object
  devDependencies?: object
  flexedge?: { commands?: Record<string, unknown> }
}

interface Declaration {
  name: string
  /** The path of its package.json. */
  manifest: string
  /** A path, or several of which the first that exists counts. */
  files: unknown
}

const SITE_OPTIONS = ['url', 'env', 'token'] as const
const RESERVED_OPTIONS: readonly string[] = [...SITE_OPTIONS, 'json', 'help']

function readManifest(path: string): Manifest {
  try {
    return existsSync(path) ? Object(JSON.parse(readFileSync(path, 'utf8'))) : {}
  } catch (error) {
    throw new Failure(`${path} cannot be read: ${messageOf(error)}`)
  }
}

const declaredIn = (manifest: string): Declaration[] =>
  Object.entries(readManifest(manifest).flexedge?.commands ?? {}).map(([name, files]) => ({
    name,
    manifest,
    files,
  }))

/** Not by `resolve`, since a package need not export its package.json. */
function dependenciesOf(manifest: string): string[] {
  const { dependencies, devDependencies } = readManifest(manifest)
  const { paths } = createRequire(manifest).resolve
  return Object.keys({ ...dependencies, ...devDependencies })
    .filter((name) => name !== 'flexedge')
    .flatMap(
      (name) =>
        paths(name)
          ?.map((folder) => join(folder, name, 'package.json'))
          .find((path) => existsSync(path)) ?? [],
    )
}

/** By name. The site's own come first, so that it can settle a clash between two packages. */
function declarations(): Map<string, Declaration[]> {
  const site = resolve('package.json')
  const found = new Map<string, Declaration[]>()
  for (const manifest of [join(PACKAGE_ROOT, 'package.json'), ...dependenciesOf(site)])
    for (const each of declaredIn(manifest))
      found.set(each.name, [...(found.get(each.name) ?? []), each])
  for (const each of declaredIn(site)) found.set(each.name, [each])
  return found
}

/** Where a file failed: the stack's first frame, or the line that Node puts above an error of syntax. */
function placeOf(error: unknown): string {
  const [frame = ''] = /^.*ts:\d+$|^ +at .*/m.exec(Object(error).stack) ?? []
  const [place] = /[^\s/\\]+\.[cm]?[jt]s:\d+/.exec(frame) ?? []
  return place ? ` (${place})` : ''
}

async function importCommand({ name, manifest, files }: Declaration): Promise<ModuleCommand> {
  const refusal = (problem: string): Failure =>
    new Failure(`The command "${name}" of ${manifest} ${problem}`)
  const file = [files]
    .flat()
    .map((path) => resolve(dirname(manifest), String(path)))
    .find((path) => existsSync(path))
  if (!file) throw refusal(`names ${JSON.stringify(files)}, and there is no such file`)
  const { default: command }: { default?: ModuleCommand } = await import(
    pathToFileURL(file).href
  ).catch((error) =>
    Promise.reject(refusal(`cannot be loaded: ${messageOf(error)}${placeOf(error)}`)),
  )
  if (typeof command?.run !== 'function' || typeof command.summary !== 'string')
    throw refusal('needs a default export with "summary" and run()')
  const taken = Object.keys(command.options ?? {}).find((key) => RESERVED_OPTIONS.includes(key))
  if (taken) throw refusal(`has the option --${taken}, which each command has already`)
  return command
}

function run(
  name: string,
  command: ModuleCommand,
  commandLine: CommandLine,
): Promise<CommandResult | undefined> {
  const call = <Result>(method: string, path: string, body?: object): Promise<Result> => {
    const missing =
      command.missing ??
      `This site has no route ${method} /api${path}. Add the module of "${name}" to createWorker({ modules }).`
    return connect(commandLine)
      .call<Result>(method, path, body)
      .catch(ifNoRoute(() => Promise.reject(new Failure(missing))))
  }
  return command.run({
    args: commandLine.args,
    options: commandLine.options,
    call,
    progress,
    usageError: (message) => new UsageError(message),
  })
}

async function toCommand(name: string, declared: readonly Declaration[]): Promise<Command> {
  const manifests = declared.map(({ manifest }) => manifest).join(' and ')
  if (Object.hasOwn(COMMANDS, name) || name === 'help')
    throw new Failure(
      `The command "${name}" of ${manifests} is hidden by Flexedge's own: rename it`,
    )
  if (declared.length > 1)
    throw new Failure(
      `The command "${name}" is in ${manifests}. Name the file of one under flexedge.commands in the site's package.json.`,
    )
  const command = await importCommand(declared[0] as Declaration)
  return {
    usage: command.usage ?? name,
    summary: command.summary,
    examples: command.examples,
    argCount: command.args,
    options: SITE_OPTIONS,
    ownOptions: command.options,
    load: async () => (commandLine) => run(name, command, commandLine),
  }
}

export async function moduleCommand(name: string): Promise<Command | undefined> {
  const declared = declarations().get(name)
  return declared && toCommand(name, declared)
}

/** For the help. One that cannot be used has the reason in place of its summary. */
export const moduleSummaries = (): Promise<[name: string, summary: string][]> =>
  Promise.all(
    Array.from(
      declarations(),
      async ([name, declared]): Promise<[string, string]> => [
        name,
        await toCommand(name, declared).then(({ summary }) => summary, messageOf),
      ],
    ),
  )
