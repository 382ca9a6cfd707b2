import { spawnSync } from 'node:child_process'
import {
  copyFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import {
  type CommandLine,
  type CommandResult,
  Failure,
  isOldNode,
  OLDEST_NODE,
  PACKAGE_ROOT,
  packageManifest,
  UsageError,
} from './command-line.ts'
import { addContent, contentOptionIn } from './first-content.ts'

const TOOLS = ['@cloudflare/workers-types', 'node', 'typescript', 'uikit', 'wrangler']

/** Its output goes to standard error, which leaves standard output to `--json`. */
const npm = (words: string[], cwd: string): boolean =>
  spawnSync('npm', words, { cwd, stdio: ['inherit', 2, 2], shell: process.platform === 'win32' })
    .status === 0

/** A relative path would mean something else in the new site. */
function absolute(spec: string, from: string): string {
  const path = resolve(from, spec.replace(/^file:/, ''))
  return spec.startsWith('file:') || existsSync(path) ? `file:${path}` : spec
}

/** What npm has noted where it installed this package, as it does for `npx` too. */
function installedFrom(): string | undefined {
  const modules = dirname(PACKAGE_ROOT)
  const manifest = join(dirname(modules), 'package.json')
  if (basename(modules) !== 'node_modules' || !existsSync(manifest)) return undefined
  const { dependencies, devDependencies } = JSON.parse(readFileSync(manifest, 'utf8'))
  const spec = dependencies?.flexedge ?? devDependencies?.flexedge
  return spec && absolute(spec, dirname(modules))
}

/** A path of this machine would mean nothing on a colleague's, so the site gets a tarball of its own. */
function portable(spec: string, folder: string): string {
  if (!spec.startsWith('file:')) return spec
  const path = spec.slice('file:'.length)
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) {
    copyFileSync(path, join(folder, basename(path)))
    return `file:${basename(path)}`
  }
  const packed = npm(['pack', '--ignore-scripts', '--silent', '--pack-destination', folder], path)
  const tarball = packed && readdirSync(folder).find((name) => name.endsWith('.tgz'))
  if (!tarball)
    throw new Failure(
      `Flexedge could not be packed from ${path}. Say with --from what the site should depend on.`,
    )
  return `file:${tarball}`
}

function manifestFor(name: string, flexedge: string): object {
  const { dependencies, devDependencies, allowScripts } = packageManifest()
  return {
    name,
    private: true,
    type: 'module',
    scripts: { start: 'flexedge dev', deploy: 'flexedge deploy', typecheck: 'tsc' },
    dependencies: { flexedge, hono: dependencies.hono, valibot: dependencies.valibot },
    devDependencies: Object.fromEntries(TOOLS.map((tool) => [tool, devDependencies[tool]])),
    allowScripts,
  }
}

export async function init({ words: [given = ''], options }: CommandLine): Promise<CommandResult> {
  const folder = resolve(given)
  if (existsSync(folder) && readdirSync(folder).some((name) => name !== '.git'))
    throw new Failure(`${given} is not empty`)
  const stray = !options.content && contentOptionIn(options)
  if (stray) throw new UsageError(`--${stray} needs --content`)
  const missing = options.content?.find((path) => !existsSync(path))
  if (missing) throw new Failure(`${missing} does not exist`)
  const installs = !options['no-install']
  if (options.content && isOldNode() && !installs)
    throw new UsageError(`With --no-install, --content needs Node ${OLDEST_NODE} or later`)
  const name =
    basename(folder)
      .normalize('NFD')
      .toLowerCase()
      .replace(/\p{M}/gu, '')
      .match(/[a-z\d]+/g)
      ?.join('-')
      .slice(0, 50)
      .replace(/-$/, '') ?? 'site'

  cpSync(join(PACKAGE_ROOT, 'starters/minimal'), folder, { recursive: true })
  const found = installedFrom()
  // The tarball that this copy came from may be gone.
  const own =
    found && (!found.startsWith('file:') || existsSync(found.slice('file:'.length)))
      ? found
      : `file:${PACKAGE_ROOT}`
  const flexedge = portable(options.from ? absolute(options.from, '.') : own, folder)
  const config = join(folder, 'wrangler.toml')
  writeFileSync(config, readFileSync(config, 'utf8').replace('"starter"', `"${name}"`))
  writeFileSync(
    join(folder, 'package.json'),
    `${JSON.stringify(manifestFor(name, flexedge), null, 2)}\n`,
  )
  // npm leaves this file out of a package.
  writeFileSync(
    join(folder, '.gitignore'),
    'node_modules/\ndist/\n.wrangler/\n.dev.vars\n.deploy.vars*\n.flexedge-*\n',
  )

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
    data: { folder, flexedge },
    text: [
      `The site is in ${given}. Next:\n\n  cd ${given}`,
      !installs && '  npm install',
      '  npm start',
      options.content && '\nIts first start imports the content, and ends with a report.',
    ],
  }
}
