/** What a configuration and its flags ask of the build, and whether that can be split. */
import { dirname, resolve } from 'node:path'
import type { Unstable_Config } from 'wrangler'
import type { BundleOptions } from './bundle.ts'
import type { WranglerFlags } from './flags.ts'

export interface Plan {
  command: 'dev' | 'deploy'
  main: string
  /** The site's `[build]`. */
  build: { command?: string; cwd?: string }
  /** The Durable Objects and Workflows that `main` has to export. */
  classes: string[]
  options: BundleOptions
}

/** They need wrangler's own bundler, or settings that only it knows. */
const UNSPLIT_FLAGS = ['bundle', 'latest', 'metafile', 'experimental-new-config', 'x-new-config']

export const sayUnsplit = (reason: string): void =>
  console.error(`The worker is built as one file, which starts more slowly: ${reason}`)

function obstacle(
  command: Plan['command'],
  config: Unstable_Config,
  flags: WranglerFlags,
): string | undefined {
  const flag = UNSPLIT_FLAGS.find((name) => flags.boolean(name))
  if (flag) return `--${flag} is given.`
  if (flags.script) return `${flags.script} is given in place of main.`
  if (flags.count('config') > 1) return 'several configurations are given.'
  if (config.configPath !== config.userConfigPath) return 'another tool made the configuration.'
  if (config.find_additional_modules) return 'find_additional_modules is set.'
  if (command === 'deploy') return undefined
  if (!config.build.command) return 'there is no [build] command, which says what to watch.'
  return (flags.boolean('types') ?? config.dev.generate_types)
    ? 'wrangler generates types from main.'
    : undefined
}

/** Undefined where the build is left to wrangler. If that is not the site's own wish, it says why. */
export function planBuild(
  command: Plan['command'],
  config: Unstable_Config,
  flags: WranglerFlags,
): Plan | undefined {
  const { main, configPath } = config
  const compatibilityDate = flags.text('compatibility-date') ?? config.compatibility_date
  const isBundled = flags.boolean('bundle') ?? !config.no_bundle
  // Wrangler itself tells what is missing.
  if (!isBundled || !main || !configPath || !compatibilityDate) return undefined
  const reason = obstacle(command, config, flags)
  if (reason) return void sayUnsplit(reason)
  const tsconfig = flags.text('tsconfig') ?? config.tsconfig
  return {
    command,
    main,
    build: config.build,
    classes: [...config.durable_objects.bindings, ...config.workflows].flatMap(
      ({ class_name, script_name }) => (script_name ? [] : class_name),
    ),
    options: {
      root: resolve(dirname(configPath)),
      compatibilityDate,
      compatibilityFlags:
        flags.list('compatibility-flags', 'compatibility-flag') ?? config.compatibility_flags,
      minify: flags.boolean('minify') ?? config.minify,
      keepNames: config.keep_names ?? true,
      define: { ...config.define, ...flags.pairs('define') },
      alias: { ...config.alias, ...flags.pairs('alias') },
      rules: config.rules,
      tsconfig: tsconfig && resolve(tsconfig),
      jsxFactory: flags.text('jsx-factory') || config.jsx_factory,
      jsxFragment: flags.text('jsx-fragment') || config.jsx_fragment,
      mode: command === 'dev' ? 'development' : 'production',
    },
  }
}
