import { cpSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import {
  type CommandLine,
  type CommandResult,
  Failure,
  isOldNode,
  OLDEST_NODE,
  PACKAGE_ROOT,
  UsageError,
} from '../command-line.ts'
import { editFile } from '../files.ts'
import { addContent, contentOptionIn } from '../first-content.ts'
import { flexedgeFor, npm, siteManifest } from './packages.ts'
import { choose } from './questions.ts'

/** npm leaves the starter's own out of a package. */
const GITIGNORE = 'node_modules/\ndist/\n.wrangler/\n.dev.vars\n.deploy.vars*\n.flexedge-*\n'

/** One that both npm and Cloudflare take. */
const nameFor = (folder: string): string =>
  basename(folder)
    .normalize('NFD')
    .toLowerCase()
    .replace(/\p{M}/gu, '')
    .match(/[a-z\d]+/g)
    ?.join('-')
    .slice(0, 50)
    .replace(/-$/, '') ?? 'site'

function checkOptions(options: CommandLine['options']): void {
  const stray = !options.content && contentOptionIn(options)
  if (stray) throw new UsageError(`--${stray} needs --content`)
  const missing = options.content?.find((path) => !existsSync(path))
  if (missing) throw new Failure(`${missing} does not exist`)
  if (options.content && isOldNode() && options['no-install'])
    throw new UsageError(`With --no-install, --content needs Node ${OLDEST_NODE} or later`)
}

/** Returns what the site depends on for this package. */
function copyStarter(starter: string, folder: string, from: string | undefined): string {
  cpSync(join(PACKAGE_ROOT, 'starters', starter), folder, { recursive: true })
  const name = nameFor(folder)
  const flexedge = flexedgeFor(folder, from)
  editFile(join(folder, 'wrangler.toml'), (toml) => toml.replace(/^name = .*/m, `name = "${name}"`))
  editFile(
    join(folder, 'package.json'),
    (json) => `${JSON.stringify(siteManifest(JSON.parse(json), name, flexedge), null, 2)}\n`,
  )
  writeFileSync(join(folder, '.gitignore'), GITIGNORE)
  return flexedge
}

export async function init(commandLine: CommandLine): Promise<CommandResult> {
  const { options } = commandLine
  checkOptions(options)
  const { folder: given, starter } = await choose(commandLine)
  const folder = resolve(given)
  if (existsSync(folder) && readdirSync(folder).some((name) => name !== '.git'))
    throw new Failure(`${given} is not empty`)
  const flexedge = copyStarter(starter, folder, options.from)

  const installs = !options['no-install']
  const install = (): void => {
    if (installs && !npm(['install'], folder))
      throw new Failure(`The site is in ${given}, but npm install failed there`)
  }
  if (isOldNode()) install()
  try {
    if (options.content) addContent(folder, options)
  } catch (error) {
    // So that the command can be given again, with the flag that it has asked for.
    for (const entry of readdirSync(folder))
      if (entry !== '.git') rmSync(join(folder, entry), { recursive: true })
    throw error
  }
  if (!isOldNode()) install()
  return {
    data: { folder, flexedge, starter },
    text: [
      `The site is in ${given}, made from the ${starter} starter. Next:\n\n  cd ${/^[\w./-]+$/.test(given) ? given : `"${given}"`}`,
      !installs && '  npm install',
      '  npm start',
      options.content && '\nIts first start imports the content, and ends with a report.',
    ],
  }
}
