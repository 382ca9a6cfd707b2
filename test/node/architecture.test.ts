import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { filesIn } from '../../src/cli/files.ts'

/** From the ground up. A folder imports only from the floors below its own. */
const FLOORS = {
  src: [
    'utils html',
    'config',
    'url media',
    'markup search',
    'schema',
    'selector protocol import',
    'content',
    'fields render',
    'store helpers testing',
    'cache',
    'jobs',
    'runtime',
    'http',
    'module',
    'exports',
    'admin cli index.ts',
  ],
  'src/store': ['database', 'people media', 'pages', 'index', 'kv editing impact', 'transfer'],
}
/** These run elsewhere, or talk to a service. The others do no I/O. */
const WITH_IO = 'store cache jobs runtime http module exports admin cli index.ts'.split(' ')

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

const IMPORT = /^(?:import|export) (type )?(?:[^';]*? from )?'([^']+)'|\bimport\('([^']+)'\)/gm

const imports = sourcesIn('src', 'modules', 'plugins', 'site', 'starter').flatMap((from) =>
  Array.from(readFileSync(from, 'utf8').matchAll(IMPORT), ([, isType, stated, lazy]) => {
    const name = stated ?? lazy
    return {
      from,
      name,
      isType,
      to: name.startsWith('.') ? join(dirname(from), name) : exported(name),
    }
  }),
)
const atRunTime = imports.filter(({ to, isType }) => to && !isType)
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

it.each(Object.entries(FLOORS))(
  'gives all in %s a floor, from which it imports only downwards',
  (folder, floors) => {
    const floorOf = (path) =>
      floors.findIndex((names) => names.split(' ').includes(entryOf(path, folder)))
    expect(floors.join(' ').split(' ').sort()).toEqual(readdirSync(folder).sort())
    const upward = atRunTime.filter(
      ({ from, to }) =>
        entryOf(from, folder) &&
        entryOf(to, folder) &&
        entryOf(from, folder) !== entryOf(to, folder) &&
        floorOf(to) >= floorOf(from),
    )
    expect(described(upward)).toEqual([])
  },
)

it('has no circle among files at run time', () => {
  expect(
    circleIn([
      ['a', 'b'],
      ['b', 'c'],
      ['c', 'b'],
    ]),
  ).toEqual(['b', 'c', 'b'])
  expect(atRunTime.length).toBeGreaterThan(1_000)
  expect(circleIn(atRunTime.map(({ from, to }) => [from, to]))).toBeUndefined()
})

it('has no circle among folders at run time, at any depth', () => {
  const siblings = atRunTime.map(({ from, to }) => {
    const paths = [from, to].map((path) => path.split('/'))
    const fork = paths[0].findIndex((name, index) => name !== paths[1][index])
    // The top folders only group: what counts is a module, or a folder of the core.
    return paths.map((names) => names.slice(0, Math.max(fork, 1) + 1).join('/'))
  })
  expect(circleIn(siblings)).toBeUndefined()
})

it('keeps even the types of I/O out of the folders without it', () => {
  const hasIo = (path) => WITH_IO.includes(entryOf(path, 'src'))
  expect(
    described(imports.filter(({ from, to }) => entryOf(from, 'src') && !hasIo(from) && hasIo(to))),
  ).toEqual([])
})

it('has an editor and a command that reach the site by its API alone', () => {
  const isClient = (path) => ['admin', 'cli'].includes(entryOf(path, 'src'))
  const reaching = imports.filter(
    ({ from, to }) =>
      isClient(from) &&
      WITH_IO.includes(entryOf(to, 'src')) &&
      entryOf(to, 'src') !== entryOf(from, 'src'),
  )
  expect(described(reaching)).toEqual([])
})

it('has modules, plugins and sites that import only what the package exports', () => {
  const homeOf = (file) => /^modules\/[^/]+(?=\/)|^[^/]+/.exec(file)[0]
  const isAllowed = ({ from, name, to }) =>
    name.startsWith('.')
      ? to.startsWith(`${homeOf(from)}/`)
      : to ||
        Object.hasOwn({ ...dependencies, ...peerDependencies }, /^(?:@[^/]+\/)?[^/]+/.exec(name)[0])
  const outside = imports.filter(({ from }) => !entryOf(from, 'src'))
  expect(outside.some(({ from }) => entryOf(from, 'modules'))).toBe(true)
  expect(described(outside.filter((each) => !isAllowed(each)))).toEqual([])
})

it('has a core that knows no module, but for the old option and the list of commands', () => {
  expect(
    described(imports.filter(({ from, to }) => entryOf(from, 'src') && entryOf(to, 'modules'))),
  ).toEqual([
    'src/cli/module-commands.ts → ../../modules/commands.ts',
    'src/index.ts → ../modules/sync/index.ts',
  ])
  const mentioning = sourcesIn('src').filter((file) =>
    /(?<!(?:esm|csv-parse)\/)\bsync(?!hronous)|githubSync|GitHub sync/i.test(
      readFileSync(file, 'utf8'),
    ),
  )
  // Format 1 made the sync's tables, and a format's step never changes.
  expect(mentioning.filter((file) => !file.includes('/formats/')).sort()).toEqual([
    'src/serve/worker.ts',
    'src/index.ts',
  ])
})

it('has a guide whose files all exist, and which names every folder', () => {
  const guide = readFileSync('docs/architecture.md', 'utf8')
  const paths = (text) => Array.from(text.matchAll(/`([\w-]+\/[\w./-]*)`/g), ([, path]) => path)
  const [, files, , floors] = guide.split(
    /^\| (?:To change|Folder|Floor) .*|^The store's rooms[\s\S]*/m,
  )
  expect(paths(files).length).toBeGreaterThan(40)
  expect(paths(files).filter((path) => !existsSync(join('src', path)))).toEqual([])
  const rows = floors.trim().split('\n').slice(1).reverse()
  expect(rows.map((row) => paths(row).sort().join(' ').replaceAll('/', ''))).toEqual(
    FLOORS.src.map((names) => names.replace(' index.ts', '').split(' ').sort().join(' ')),
  )
})
