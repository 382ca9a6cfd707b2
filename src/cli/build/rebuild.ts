// Wrangler runs this with the build's folder, as `flexedge dev` starts and after each change.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Failure } from '../command-line.ts'
import { reexport } from './bundle.ts'
import { DEV_FILES } from './dev.ts'
import { withLiveReload } from './live-reload.ts'
import type { Plan } from './plan.ts'
import { type Files, filesOf, runBuild, writeOnly } from './run.ts'

const [folder = ''] = process.argv.slice(2)
const plan: Plan = JSON.parse(readFileSync(join(folder, DEV_FILES.plan), 'utf8'))
const modules = join(folder, DEV_FILES.modules)

try {
  const bundle = await runBuild(plan, modules)
  const files: Files = bundle ? filesOf(bundle) : new Map()
  const main = bundle ? `./${bundle.chunks[0].name}` : plan.main
  // Wrangler does not look into the chunks, so the classes that it asks for are named.
  const names = bundle?.exports.filter((name) => name !== 'default') ?? []
  const entry = reexport(main, names) + withLiveReload(main)
  writeOnly(modules, files.set(DEV_FILES.entry, entry))
} catch (error) {
  if (!(error instanceof Failure)) throw error
  console.error(error.message)
  process.exitCode = 1
}
