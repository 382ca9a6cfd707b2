import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { filesIn } from '../../src/cli/files.ts'

/** What each folder of `src` may import. */
const LAYERS = {
  core: [],
  db: ['core'],
  serve: ['core', 'db'],
  module: ['core', 'db', 'serve'],
  manage: ['core', 'db', 'serve', 'module'],
  importers: ['core'],
  // These two reach the site by its API alone.
  admin: ['core', 'importers'],
  cli: ['core', 'importers'],
}
/** A visitor's isolate loads these, and they load `manage` on first use. */
const EAGER = ['serve', 'module']

const sourcesIn = (...folders) =>
  folders.flatMap((folder) =>
    filesIn(folder)
      .filter((file) => /\.tsx?$/.test(file))
      .map((file) => join(folder, file)),
  )

const { exports, dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'))

/** The source file behind one of the package's own exports. */
function exported(name) {
  for (const [pattern, built] of Object.entries(exports)) {
    const [match, part] =
      new RegExp(`^flexedge${pattern.slice(1).replace('*', '(.+)')}$`).exec(name) ?? []
    if (match) return built.replace('*', part).replace('./dist/lib/', '').replace(/\.js$/, '.ts')
  }
}

const IMPORT =
  /^(?:import|export) (type )?(?:[^';]*? from )?'([^']+)'|(?<![.\w&])import\('([^']+)'\)/gm

const imports = sourcesIn('src', 'modules', 'blocks', 'plugins', 'site', 'starters').flatMap(
  (from) =>
    Array.from(
      readFileSync(from, 'utf8')
        .replace(/\/\*\*\s.*?\*\//gs, '')
        .matchAll(IMPORT),
      ([, isType, stated, lazy]) => {
        const name = stated ?? lazy
        return {
          from,
          name,
          isType,
          isLazy: lazy !== undefined,
          to: name.startsWith('.') ? join(dirname(from), name) : exported(name),
        }
      },
    ),
)
const atRunTime = imports.filter(({ to, isType }) => to && !isType)
const atLoad = atRunTime.filter(({ isLazy }) => !isLazy)
const described = (list) => list.map(({ from, name }) => `${from} → ${name}`)
const entryOf = (path, folder) =>
  path?.startsWith(`${folder}/`) && path.slice(folder.length + 1).split('/')[0]

/** One circle among some edges, if there is any. */
function circleIn(edges) {
  const targets = Map.groupBy(edges, ([from]) => from)
  const cleared = new Set()
  const search = (way) => {
    const node = way.at(-1)
    if (way.indexOf(node) < way.length - 1) return way.slice(way.indexOf(node))
    if (cleared.has(node)) return undefined
    const found = (targets.get(node) ?? [])
      .values()
      .map(([, to]) => search([...way, to]))
      .find(Boolean)
    cleared.add(node)
    return found
  }
  return targets
    .keys()
    .map((node) => search([node]))
    .find(Boolean)
}

function breaksRule({ from, to, isType, isLazy }) {
  const [source, target] = [entryOf(from, 'src'), entryOf(to, 'src')]
  if (!LAYERS[source] || !target || source === target || LAYERS[source].includes(target))
    return false
  // Types leave nothing in the bundle.
  if (isType) return !(EAGER.includes(source) && ['module', 'manage'].includes(target))
  return !(isLazy && EAGER.includes(source) && target === 'manage')
}

it('has layers that import only downwards, and reach the managing code through import() alone', () => {
  expect(readdirSync('src').sort()).toEqual([...Object.keys(LAYERS), 'exports', 'index.ts'].sort())
  expect(described(imports.filter(breaksRule))).toEqual([])
})

it.each([
  ['core', 'db', { isType: true }],
  ['db', 'manage', { isLazy: true }],
  ['serve', 'manage', {}],
  ['serve', 'module', {}],
  ['module', 'manage', {}],
  ['importers', 'cli', {}],
  ['admin', 'serve', { isType: true }],
  ['cli', 'db', {}],
])('refuses an import from %s to %s, with %o', (from, to, kind) => {
  expect(breaksRule({ from: `src/${from}/a.ts`, to: `src/${to}/b.ts`, ...kind })).toBe(true)
})

it('has no circle among files at run time', () => {
  expect(
    circleIn([
      ['a', 'b'],
      ['b', 'c'],
      ['c', 'b'],
    ]),
  ).toEqual(['b', 'c', 'b'])
  expect(atRunTime.length).toBeGreaterThan(1_000)
  expect(circleIn(atLoad.map(({ from, to }) => [from, to]))).toBeUndefined()
})

it('has no circle among folders at run time, at any depth', () => {
  // The package's entry loads this on first use, and it uses a module, which imports the package.
  const released = 'src/exports/github-compat/routes.ts'
  const siblings = atLoad
    .filter(({ from }) => from !== released)
    .map(({ from, to }) => {
      const paths = [from, to].map((path) => path.split('/'))
      const fork = paths[0].findIndex((name, index) => name !== paths[1][index])
      // The top folders only group: what counts is a module, or a folder of the core.
      return paths.map((names) => names.slice(0, Math.max(fork, 1) + 1).join('/'))
    })
  // Features share one write, which in turn writes each one's rows. Among them, only files must not circle.
  const areFeatures = (paths) => paths.every((path) => /^src\/manage\/[^/]+$/.test(path))
  expect(circleIn(siblings.filter((paths) => !areFeatures(paths)))).toBeUndefined()
})

it('has modules, blocks and sites that import only what the package exports', () => {
  const homeOf = (file) => /^(?:modules|starters)\/[^/]+(?=\/)|^[^/]+/.exec(file)[0]
  // UIkit's blocks share their definitions with the others, among which are the modules' too.
  const isShared = ({ from, to }) =>
    from.startsWith('plugins/')
      ? to.startsWith('blocks/')
      : from === 'blocks/index.ts' && to.endsWith('/blocks/plain.ts')
  const isAllowed = ({ from, name, to }) =>
    name.startsWith('.')
      ? to.startsWith(`${homeOf(from)}/`) || isShared({ from, to })
      : to ||
        Object.hasOwn({ ...dependencies, ...peerDependencies }, /^(?:@[^/]+\/)?[^/]+/.exec(name)[0])
  const outside = imports.filter(({ from }) => !entryOf(from, 'src'))
  expect(outside.some(({ from }) => entryOf(from, 'modules'))).toBe(true)
  expect(described(outside.filter((each) => !isAllowed(each)))).toEqual([])
})

it('has a core that knows no module, but for what the first releases promised of GitHub', () => {
  expect(
    described(imports.filter(({ from, to }) => entryOf(from, 'src') && entryOf(to, 'modules'))),
  ).toEqual([
    'src/exports/github-compat/create-worker.ts → ../../../modules/github/webhook.ts',
    'src/exports/github-compat/routes.ts → ../../../modules/github/webhook.ts',
    'src/index.ts → ../modules/sync/index.ts',
  ])
  const mentioning = sourcesIn('src').filter((file) =>
    /(?<!(?:esm|csv-parse)\/)\bsync(?!hronous)|githubSync|GitHub sync/i.test(
      readFileSync(file, 'utf8'),
    ),
  )
  // Format 1 made the sync's tables, and a format's step never changes.
  expect(mentioning.filter((file) => !file.includes('/migrations/')).sort()).toEqual([
    'src/exports/github-compat/create-worker.ts',
    'src/index.ts',
  ])
})

it('has a guide whose files all exist, and which names every folder', () => {
  const guide = readFileSync('docs/internals/architecture.md', 'utf8')
  const paths = Array.from(guide.matchAll(/`([\w-]+\/[\w./-]*)`/g), ([, path]) => path)
  expect(paths.length).toBeGreaterThan(40)
  expect(paths.filter((path) => !existsSync(path) && !existsSync(join('src', path)))).toEqual([])
  expect(Object.keys(LAYERS).filter((layer) => !paths.includes(`${layer}/`))).toEqual([])
})
