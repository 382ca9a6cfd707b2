// Wrangler runs this with the build's folder, as `flexedge dev` starts and after each change.
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Failure } from '../command-line.ts'
import { reexport } from './bundle.ts'
import { DEV_FILES } from './dev.ts'
import { errorWorker, guardedWorker } from './error-worker.ts'
import { withLiveReload } from './live-reload.ts'
import type { Plan } from './plan.ts'
import { type Files, filesOf, runBuild, writeOnly } from './run.ts'

const [folder = ''] = process.argv.slice(2)
const plan: Plan = JSON.parse(readFileSync(join(folder, DEV_FILES.plan), 'utf8'))
const modules = join(folder, DEV_FILES.modules)

const MAIN = 'index.js'
const GUARDED = 'guarded.js'
// Wrangler would hold each request until the next good build. So once the site runs, a failure is served.
const isRunning = existsSync(join(modules, MAIN))

function write(files: Files, main: string, names: readonly string[]): void {
  // Wrangler does not look into the chunks, so the classes that it asks for are named.
  writeOnly(modules, files.set(DEV_FILES.entry, reexport(main, names) + withLiveReload(main)))
}

function fail(mistake: string): never {
  throw new Failure(mistake)
}

try {
  const bundle = await runBuild(plan, modules, isRunning ? fail : undefined)
  const names = bundle?.exports.filter((name) => name !== 'default') ?? []
  if (!bundle) write(new Map(), plan.main, names)
  else if (!isRunning) write(filesOf(bundle), `./${MAIN}`, names)
  else write(filesOf(bundle).set(GUARDED, guardedWorker(`./${MAIN}`, names)), `./${GUARDED}`, names)
} catch (error) {
  if (!(error instanceof Failure)) throw error
  console.error(`ERROR: ${error.message}`)
  if (isRunning) {
    const classes = [...new Set(plan.classes)]
    const worker = errorWorker(String(error.cause || error.message), classes)
    write(new Map([[MAIN, worker]]), `./${MAIN}`, classes)
  } else process.exitCode = 1
}
