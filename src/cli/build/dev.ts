/**
 * Under `wrangler dev`, the split build is the `[build]` command of a copy of the configuration, so
 * wrangler watches, rebuilds and reloads as ever. It still bundles a short entry, which
 * imports the chunks: that is how it adds its error pages and `/__scheduled`.
 */
import { readdirSync, rmSync, watchFile, writeFileSync } from 'node:fs'
import { dirname, extname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Unstable_RawConfig } from 'wrangler'
import { type Configuration, edited, loadEnvFiles, readConfig } from '../configuration.ts'
import { writeChanged } from '../files.ts'
import { BUNDLE_RULES } from './file-imports.ts'
import type { WranglerFlags } from './flags.ts'
import { makeBuildFolder } from './folder.ts'
import { type Plan, planBuild } from './plan.ts'

/** In the build's folder. */
export const DEV_FILES = { plan: 'plan.json', modules: 'modules', entry: 'entry.mjs' } as const

/** The package's build has all of the command's files in one folder. */
const scriptUrl = (name: string): URL => new URL(name + extname(import.meta.url), import.meta.url)

/** For the Node that runs wrangler. */
export const DEV_NODE_FLAGS: readonly string[] = [`--import=${scriptUrl('quiet')}`]

const quoted = (word: string): string =>
  process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", `'\\''`)}'`

function configFor(site: Configuration, plan: Plan, folder: string): Unstable_RawConfig {
  writeChanged(join(folder, DEV_FILES.plan), JSON.stringify(plan))
  const { config, rawConfig } = site
  return edited(site, (section) =>
    Object.assign(section, {
      main: join(folder, DEV_FILES.modules, DEV_FILES.entry),
      find_additional_modules: true,
      base_dir: join(folder, DEV_FILES.modules),
      rules: [...BUNDLE_RULES, ...config.rules],
      build: {
        command: [process.execPath, fileURLToPath(scriptUrl('rebuild')), folder]
          .map(quoted)
          .join(' '),
        watch_dir: (section.build ?? rawConfig.build)?.watch_dir,
      },
    }),
  )
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

/** The copies of servers that were killed. */
function removeStaleCopies(root: string): void {
  for (const name of readdirSync(root)) {
    const pid = /^\.flexedge-dev-(\d+)\.json$/.exec(name)?.[1]
    if (pid && !isRunning(Number(pid))) rmSync(join(root, name), { force: true })
  }
}

/** The flags for `wrangler dev`. The files that they name last as long as this process. */
export function prepareDev(flags: WranglerFlags): string[] {
  loadEnvFiles(flags.text('env'), flags.list('env-file'))
  const read = (): Configuration => readConfig(flags.text('config'), flags.text('env'))
  const site = read()
  const plan = planBuild('dev', site.config, flags)
  if (!plan) return flags.without('cwd')

  const original = site.config.configPath as string
  removeStaleCopies(dirname(original))
  // It lies beside the original, from where wrangler finds paths, `.dev.vars` and the local data.
  const copy = join(dirname(original), `.flexedge-dev-${process.pid}.json`)
  const folder = makeBuildFolder(plan.options.root)
  process.on('exit', () => {
    for (const path of [copy, folder]) rmSync(path, { recursive: true, force: true })
  })
  const write = (config: Unstable_RawConfig): void =>
    writeFileSync(copy, JSON.stringify(config), { mode: 0o600 })
  write(configFor(site, plan, folder))
  watchFile(original, { interval: 250, persistent: false }, () => {
    try {
      const site = read()
      const plan = planBuild('dev', site.config, flags)
      write(plan ? configFor(site, plan, folder) : site.rawConfig)
    } catch (error) {
      console.error((error as Error).message)
    }
  })
  return [...flags.without('cwd', 'config'), '--config', copy]
}
