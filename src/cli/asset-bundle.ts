/** Builds site/assets for `asset()`: scripts and styles are bundled, and each file is named by its contents. */
import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { join } from 'node:path'
import { type BuildFailure, type BuildOptions, build, formatMessages, type Plugin } from 'esbuild'
import { plainAssetPath, toUrl } from '../core/url/asset-path.ts'
import { sourceName } from './build/barrels.ts'
import { Failure, PACKAGE_ROOT } from './command-line.ts'
import { filesIn } from './files.ts'

const SOURCE_FOLDER = 'site/assets'
export const HASHED_FOLDER = 'assets/hashed'

const CODE = /\.(?:css|m?[jt]s|[jt]sx)$/
const NEVER_SERVED = /(?:^|\/)\.|(?:^|\/)tsconfig\.json$|\.(?:d|test)\.tsx?$/
const MEDIA =
  'woff2 woff ttf otf eot svg png apng jpg jpeg jxl gif webp avif ico cur mp4 webm mp3 ogg wav pdf wasm'
/** Cameras write their extensions in capitals. */
const MEDIA_LOADERS = Object.fromEntries(
  `${MEDIA} ${MEDIA.toUpperCase()}`
    .split(' ')
    .map((extension) => [`.${extension}`, 'file' as const]),
)

export interface BundledAssets {
  /** By their paths in the output. */
  files: Map<string, Buffer>
  /** By the names that `asset()` takes. */
  urls: Record<string, string>
}

/** Such as `url(/media/…)`, which the site serves by itself. */
const siteUrls: Plugin = {
  name: 'site-urls',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\// }, ({ kind }) =>
      kind === 'entry-point' ? undefined : { external: true },
    ),
}

const COMMON: BuildOptions = {
  bundle: true,
  minify: true,
  target: ['chrome123', 'firefox128', 'safari17.5'],
  plugins: [siteUrls],
  logLevel: 'silent',
}

async function explain({ errors }: BuildFailure): Promise<never> {
  const messages = await formatMessages(errors, { kind: 'error' })
  throw new Failure(`${SOURCE_FOLDER} could not be built.\n\n${messages.join('').trim()}`)
}

/** Each is built by itself, so that a page needs no chunk that only another script shares. */
async function bundleOne(name: string, { files, urls }: BundledAssets): Promise<void> {
  const root = realpathSync('.')
  const isCode = CODE.test(name)
  const { outputFiles, metafile, warnings } = await build({
    ...COMMON,
    absWorkingDir: root,
    entryPoints: [join(root, SOURCE_FOLDER, name)],
    outdir: HASHED_FOLDER,
    publicPath: `/${HASHED_FOLDER}`,
    entryNames: '[name]-[hash]',
    format: 'esm',
    splitting: true,
    sourcemap: isCode && process.env.WRANGLER_COMMAND === 'dev',
    loader: isCode ? MEDIA_LOADERS : { [/\.[^./]+$/.exec(name)?.[0] ?? '']: 'copy' },
    metafile: true,
    write: false,
  }).catch(explain)
  for (const warning of await formatMessages(warnings, { kind: 'warning' })) console.error(warning)
  for (const { path, contents } of outputFiles)
    files.set(sourceName(root, path), Buffer.from(contents))

  const publish = (as: string, path: string): void => {
    const plain = plainAssetPath(as)
    if (files.has(plain)) {
      const other = Object.keys(urls).find((each) => plainAssetPath(each) === plain)
      throw new Failure(
        `In ${SOURCE_FOLDER}, ${other} and ${name} would both be served as /${plain}. Rename one.`,
      )
    }
    urls[as] = toUrl(path)
    files.set(plain, files.get(path) as Buffer)
  }
  const outputs = Object.entries(metafile.outputs)
  const isEntry = ([, { entryPoint }]: (typeof outputs)[number]): boolean =>
    !isCode || entryPoint === sourceName(root, realpathSync(join(SOURCE_FOLDER, name)))
  const [path, { cssBundle }] = outputs.find(isEntry) as (typeof outputs)[number]
  publish(name, path)
  if (!cssBundle) return
  const styles = name.replace(CODE, '.css')
  if (existsSync(join(SOURCE_FOLDER, styles)))
    throw new Failure(
      `${SOURCE_FOLDER}/${name} imports styles, which would be asset('${styles}'), but a file has that name. Import them there.`,
    )
  publish(styles, cssBundle)
}

/** A site may have had the folder before `asset()`, with files that are not for visitors. */
function isAskedFor(): boolean {
  const code = filesIn('site', (path) => /^(?:assets|public|media)\/$/.test(path)).filter((name) =>
    CODE.test(name),
  )
  if (
    code.length === 0 ||
    code.some((name) => /\basset\b/.test(readFileSync(join('site', name), 'utf8')))
  )
    return true
  console.error(`${SOURCE_FOLDER} is not published, since no code in site/ calls asset().`)
  return false
}

/** Code in a folder is only there to be imported. */
export async function bundleAssets(): Promise<BundledAssets> {
  const bundled: BundledAssets = { files: new Map(), urls: {} }
  const names = (existsSync(SOURCE_FOLDER) && isAskedFor() ? filesIn(SOURCE_FOLDER) : []).filter(
    (name) => !NEVER_SERVED.test(name) && !(CODE.test(name) && name.includes('/')),
  )
  // In turn, so that the same files give the same manifest.
  for (const name of names.sort()) await bundleOne(name, bundled)
  return bundled
}

/** The stylesheet of `flexedge/blocks`, for a layout that links to it. */
export async function bundleBlockStyles(): Promise<Buffer> {
  const entryPoints = [join(PACKAGE_ROOT, 'blocks/styles/index.css')]
  const { outputFiles } = await build({ ...COMMON, entryPoints, write: false })
  return Buffer.concat(outputFiles.map(({ contents }) => contents))
}
