// Bundles the editor, with the licences of the packages that went into it.
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { build, type Plugin } from 'esbuild'
import { copyChanged, writeChanged } from '../src/cli/files.ts'

const ICONS = 'node_modules/uikit/src/images/icons'
/** Other companies' logos, which no block needs. */
const LOGOS =
  /^(500px|android|apple|behance|bluesky|discord|dribbble|etsy|facebook|flickr|foursquare|github|gitter|google|instagram|joomla|linkedin|mastodon|microsoft|pinterest|reddit|signal|soundcloud|telegram|threads|tiktok|tripadvisor|tumblr|twitch|twitter|uikit|vimeo|whatsapp|wordpress|x|xing|yelp|yootheme|youtube)\b/

function icons(): Record<string, string> {
  const shapesIn = (file: string): string =>
    readFileSync(join(ICONS, file), 'utf8')
      .replace(/<\/?svg[^>]*>|\n\s*/g, '')
      .replaceAll('#000', 'currentColor')
      .replace(/ style="[^"]*"/g, '')
  const files = readdirSync(ICONS).filter((file) => !LOGOS.test(file))
  return Object.fromEntries(files.map((file) => [file.replace('.svg', ''), shapesIn(file)]))
}

function licences(inputs: readonly string[]): string {
  const folders = new Set([
    'node_modules/uikit',
    ...inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  ])
  return Array.from(folders, (folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name))
    return `${folder.replace(/.*node_modules\//, '')}\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`
  }).join('\n\n')
}

/**
 * esbuild makes a chunk for each set of entries that share some files, which gave the first screen some
 * twenty requests. Here each lazy entry imports all of the first screen, which so stays in one chunk.
 */
const oneFirstChunk: Plugin = {
  name: 'one-first-chunk',
  setup({ onLoad, onResolve }) {
    onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
      kind === 'dynamic-import'
        ? { path: relative('.', resolve(resolveDir, path)), namespace: 'lazy' }
        : undefined,
    )
    onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `export * from ${JSON.stringify(resolve(path))}; export { App } from './src/admin/app.tsx'`,
      resolveDir: '.',
    }))
  },
}

export async function buildEditor(output: string): Promise<void> {
  const { outputFiles, metafile } = await build({
    entryPoints: [
      { in: 'src/admin/main.tsx', out: 'main' },
      { in: 'src/admin/styles/main.css', out: 'main' },
    ],
    outdir: output,
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    external: ['/admin/*'],
    define: { ICONS: JSON.stringify(icons()) },
    plugins: [oneFirstChunk],
    metafile: true,
    write: false,
  })
  for (const { path, contents } of outputFiles) writeChanged(path, contents)
  // Chunks are named by their hashes, so those of earlier builds would pile up.
  for (const file of readdirSync(output)) {
    if (file.endsWith('.js') && !outputFiles.some(({ path }) => path.endsWith(file)))
      rmSync(join(output, file), { force: true })
  }
  writeChanged(join(output, 'licences.txt'), licences(Object.keys(metafile.inputs)))
  copyChanged('src/admin/public', output)
}
