/** Carries a plan out: the site's own command, then the bundle, into a folder for wrangler. */
import { spawn } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import type { BuildFailure, PartialMessage } from 'esbuild'
import { Failure } from '../command-line.ts'
import { filesIn, writeChanged } from '../files.ts'
import { succeeds } from '../temporary.ts'
import { type Bundle, bundleWorker, reexport } from './bundle.ts'
import { manifestAlias } from './manifest.ts'
import { type Plan, sayUnsplit } from './plan.ts'

async function runBuildCommand({ build: { command, cwd }, command: name }: Plan): Promise<void> {
  if (!command) return
  console.log(`Running: ${command}`)
  const env = { ...process.env, WRANGLER_COMMAND: name }
  const child = spawn(command, { shell: true, cwd, env, stdio: ['inherit', 'inherit', 'pipe'] })
  let errors = ''
  child.stderr.setEncoding('utf8').on('data', (text) => {
    errors += text
    process.stderr.write(text)
  })
  if (!(await succeeds(child)))
    throw Object.assign(new Failure(`The [build] command failed: ${command}`), { cause: errors })
}

/** Some plugins compile a file by themselves, and esbuild wraps their failure in its own. */
function causeOf(error: Error | BuildFailure): PartialMessage & { text: string } {
  const [first] = 'errors' in error ? error.errors : []
  return first?.detail?.errors ? causeOf(first.detail) : (first ?? { text: error.message })
}

type MistakeHandler = (mistake: string) => void

const leaveToWrangler: MistakeHandler = (mistake) =>
  console.error(`The build failed, so wrangler tries by itself: ${mistake}`)

function report(error: Error, onMistake: MistakeHandler): void {
  const { text, location } = causeOf(error)
  const where = location ? ` (${location.file}:${location.line})` : ''
  if (text.startsWith('Top-level await')) sayUnsplit(`await is used outside a function${where}`)
  else onMistake(text.split('\n')[0] + where)
}

/**
 * Undefined where wrangler has to bundle. It then also reports a mistake in the source, with its
 * own advice. Source maps name their sources from `mapsFrom`.
 */
export async function runBuild(
  plan: Plan,
  mapsFrom: string,
  onMistake = leaveToWrangler,
): Promise<Bundle | undefined> {
  await runBuildCommand(plan)
  try {
    const alias = { ...manifestAlias(plan.build.cwd), ...plan.options.alias }
    const bundle = await bundleWorker(reexport(plan.main), { ...plan.options, alias, mapsFrom })
    const missing = plan.classes.find((name) => !bundle.exports.includes(name))
    if (missing) return void sayUnsplit(`main does not export ${missing}.`)
    for (const warning of bundle.warnings) console.error(`Warning: ${warning}`)
    return bundle
  } catch (error) {
    return void report(error as Error, onMistake)
  }
}

export type Files = Map<string, string | Buffer>

export const filesOf = ({ chunks, files }: Bundle): Files =>
  new Map<string, string | Buffer>([
    ...chunks.flatMap(({ name, text, map = '' }) => [
      [name, `${text}//# sourceMappingURL=${name}.map\n`] as const,
      [`${name}.map`, map] as const,
    ]),
    ...files.map(({ name, contents }) => [name, contents] as const),
  ])

/** Makes the folder hold these files and no others, since wrangler takes whatever it finds there. */
export function writeOnly(folder: string, files: Files): void {
  for (const [name, contents] of files) writeChanged(join(folder, name), contents)
  for (const name of filesIn(folder)) if (!files.has(name)) rmSync(join(folder, name))
}
