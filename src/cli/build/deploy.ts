/** For a deploy, wrangler uploads the finished chunks as they are, each with its source map. */
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import type { Unstable_RawConfig } from 'wrangler'
import { type Configuration, edited } from '../configuration.ts'
import { writeChanged } from '../files.ts'
import { withCleanup } from '../temporary.ts'
import { BUNDLE_RULES } from './file-imports.ts'
import { WranglerFlags } from './flags.ts'
import { makeBuildFolder } from './folder.ts'
import { planBuild } from './plan.ts'
import { filesOf, runBuild, writeOnly } from './run.ts'

/** What `wrangler deploy` needs in place of the site's configuration, and besides its flags. */
export interface Built {
  config?: Unstable_RawConfig
  words: string[]
}

export async function withBuild<T>(
  site: Configuration,
  words: readonly string[],
  deploy: (built: Built) => Promise<T>,
): Promise<T> {
  const flags = new WranglerFlags(words)
  const plan = planBuild('deploy', site.config, flags)
  if (!plan) return deploy({ words: [] })
  const bundle = await runBuild(plan, plan.options.root)
  // The [build] command has run, and need not run again.
  const configWith = (settings: object): Unstable_RawConfig =>
    edited(site, (section) => Object.assign(section, { build: {} }, settings))
  if (!bundle) return deploy({ config: configWith({}), words: [] })

  const outdir = flags.text('outdir')
  // Wrangler writes the modules there, but not their maps.
  for (const { name, map = '' } of bundle.chunks)
    if (outdir) writeChanged(join(outdir, `${name}.map`), map)
  const folder = makeBuildFolder(plan.options.root)
  const config = configWith({
    main: join(folder, bundle.chunks[0].name),
    no_bundle: true,
    find_additional_modules: true,
    base_dir: folder,
    rules: BUNDLE_RULES,
  })
  return withCleanup(
    () => rmSync(folder, { recursive: true, force: true }),
    () => {
      writeOnly(folder, filesOf(bundle))
      return deploy({ config, words: ['--no-minify'] })
    },
  )
}
