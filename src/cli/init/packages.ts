/** What a new site depends on. */
import { execFileSync, spawnSync } from 'node:child_process'
import { copyFileSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { Failure, PACKAGE_ROOT, packageManifest } from '../command-line.ts'

/** Wrangler's. */
const OLDEST_SITE_NODE = '22.19'

/** Its output goes to standard error, which leaves standard output to `--json`. */
export const npm = (args: string[], cwd: string): boolean =>
  spawnSync('npm', args, { cwd, stdio: ['inherit', 2, 2], shell: process.platform === 'win32' })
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

/** For the site's package.json: the given source of this package, or else that of this copy. */
export function flexedgeFor(folder: string, from: string | undefined): string {
  if (from) return portable(absolute(from, '.'), folder)
  const found = installedFrom()
  // The tarball that this copy came from may be gone.
  const isThere = found && (!found.startsWith('file:') || existsSync(found.slice('file:'.length)))
  return portable(isThere ? found : `file:${PACKAGE_ROOT}`, folder)
}

/** Within a project that brings its own Node, npx runs this command with that. The new site will have npm's. */
function installedNode(): string {
  const { npm_lifecycle_script: script = '', npm_node_execpath: node } = process.env
  return node && /^\W?(?:create-)?flexedge\b/.test(script) && node !== process.execPath
    ? execFileSync(node, ['--version'], { encoding: 'utf8' }).trim()
    : process.version
}

export const needsOwnNode = (version: string = installedNode()): boolean =>
  version.slice(1).localeCompare(OLDEST_SITE_NODE, 'en', { numeric: true }) < 0

interface SiteManifest {
  dependencies: Record<string, string>
  devDependencies: Record<string, string>
}

/** A starter's package.json, made the site's own. */
export const siteManifest = (starter: SiteManifest, name: string, flexedge: string): object => ({
  ...starter,
  name,
  dependencies: { ...starter.dependencies, flexedge },
  devDependencies: {
    ...starter.devDependencies,
    ...(needsOwnNode() && { node: packageManifest().devDependencies.node }),
  },
})
