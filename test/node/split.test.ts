import { SourceMap } from 'node:module'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { folderWith } from '../support/cli.ts'
import { split, startWorker } from '../support/runtime.ts'

/** `main.ts` among the files is the worker's. */
function splitFiles(files, options = {}) {
  const root = folderWith({ 'package.json': '{ "sideEffects": false }', ...files })
  return split(join(root, 'main.ts'), { root, mapsFrom: root, ...options })
}

const answering = (value) => `export default { fetch: async () => Response.json(${value}) }`

async function answerOf(bundle, options) {
  const worker = await startWorker(bundle, options)
  onTestFinished(worker.stop)
  return JSON.parse(await worker.text('/'))
}

const namesIn = ({ chunks }, isEager) =>
  chunks.filter((chunk) => chunk.isEager === isEager).map(({ name }) => name)

describe('a worker whose lazy modules each share other code with its start', () => {
  const FILES = {
    'main.ts': `
      import { Refusal } from './refusal.ts'
      import { count } from './counter.ts'
      export class Named extends Refusal {}
      ${answering(`[
        count(),
        (await import('./jobs/cron.ts')).default(),
        (await import('./api/index.ts')).refuse() instanceof Refusal,
        (await import('./api/index.ts')).named() === Named,
        (await import('./counter.ts')).count(),
        Object.keys(await import('./api/index.ts')),
      ]`)}`,
    'refusal.ts': 'export class Refusal extends Error {}',
    'counter.ts': 'let calls = 0\nexport const count = () => ++calls',
    'jobs/twice.ts': 'export const twice = (call) => call() && call()',
    'jobs/cron.ts': `
      import { count } from '../counter.ts'
      import { twice } from './twice.ts'
      export default () => twice(count)`,
    'api/index.ts': "export * from './routes.ts'",
    'api/routes.ts': `
      import { Named } from '../main.ts'
      import { Refusal } from '../refusal.ts'
      import { twice } from '../jobs/twice.ts'
      export const refuse = () => twice(() => new Refusal())
      export const named = () => Named`,
  }

  it('has one eager chunk, readable names, each file once, and only its own exports', async () => {
    const bundle = await splitFiles(FILES)
    expect([namesIn(bundle, true), namesIn(bundle, false).sort(), bundle.exports.sort()]).toEqual([
      ['index.js', 'eager.js'],
      ['api.js', 'counter.js', 'jobs-cron.js', 'shared-jobs-twice.js'],
      ['Named', 'default'],
    ])
    const files = bundle.chunks.flatMap(({ files }) => Object.keys(files))
    expect(files).toEqual([...new Set(files)])
  })

  it.each([
    ['new', []],
    ['old', ['legacy_module_registry']],
  ])('shares state and classes under the %s module registry', async (_name, compatibilityFlags) => {
    expect(await answerOf(await splitFiles(FILES), { compatibilityFlags })).toEqual([
      1,
      3,
      true,
      true,
      4,
      ['named', 'refuse'],
    ])
  })
})

it('imports CommonJS, JSON and a module without exports on demand, also under one name', async () => {
  const bundle = await splitFiles({
    'main.ts': answering(`[
      (await import('./data.cjs')).default.size,
      (await import('./data.json')).default,
      await import('./data.ts').then(() => globalThis.ran),
    ]`),
    'data.cjs': 'exports.size = 1',
    'data.json': '[2]',
    'data.ts': 'globalThis.ran = 3\nexport {}',
  })
  expect(await answerOf(bundle)).toEqual([1, [2], 3])
})

it('has nothing of an import() that is never reached, nor of what only that needs', async () => {
  const { chunks } = await splitFiles({
    'main.ts': `import { used } from './library.ts'\n${answering('used')}`,
    'library.ts': `
      export const used = 'used'
      export const helper = () => 'needless helper'
      export const unused = () => import('./heavy.ts')`,
    'heavy.ts': "import { helper } from './library.ts'\nexport const heavy = () => helper()",
  })
  expect(chunks.map(({ text }) => text)).toEqual([expect.not.stringContaining('needless')])
})

it('leaves lazy what only lazy code takes from an index file, and has no file twice', async () => {
  const bundle = await splitFiles({
    'main.ts': `
      import 'setup'
      import { light } from './library/index.ts'
      ${answering("[light, globalThis.isSetUp, (await import('./lazy.ts')).default]")}`,
    'lazy.ts': `
      import { count, countToo, heavy } from './library/index.ts'
      export default [heavy(), count(), countToo()]`,
    'library/index.ts': `
      export * from './light.ts'
      export { heavy } from './heavy.ts'
      export { count } from './counter.ts'`,
    'library/light.ts': `
      import { count } from './index.ts'
      export const light = ['light']
      export const countToo = () => count()`,
    'node_modules/setup/package.json': '{}',
    'node_modules/setup/index.js': "import './effect.js'",
    'node_modules/setup/effect.js': 'globalThis.isSetUp = true',
    'library/heavy.ts': "export const heavy = () => 'heavy'",
    'library/counter.ts': 'let calls = 0\nexport const count = () => ++calls',
  })
  expect(Object.keys(bundle.chunks.find(({ name }) => name === 'lazy.js').files)).toEqual([
    'library/heavy.ts',
    'lazy.ts',
  ])
  expect(await answerOf(bundle)).toEqual([['light'], true, ['heavy', 1, 2]])
})

it('is pure ASCII, and means the same', async () => {
  const bundle = await splitFiles({
    'main.ts': `/*! © */\n${answering("(await import('./größe.ts')).default")}`,
    'größe.ts': `
      const both = (strings, value) => [strings[0], strings.raw[0], value]
      export default [both\`é\\n😀\${'ü'}\`, String.raw\`\\é\`, /^[😀é]$/u.test('😀'), /^\\é\\\\é$/.test('é\\\\é')]`,
  })
  for (const { name, text } of bundle.chunks) expect(name + text).toMatch(/^\p{ASCII}+$/u)
  expect(await answerOf(bundle)).toEqual([['é\n😀', 'é\\n😀', 'ü'], '\\é', true, true])
})

it('maps code to its source after an import that is renamed and text that is escaped', async () => {
  const { chunks } = await splitFiles({
    'main.ts': `export const shared = () => Math.random()\n${answering("import('./lazy.ts')")}`,
    'lazy.ts': `import { shared } from './main.ts'
export function fail(text) {
  if (/éééééééé/.test(String.raw\`é\${shared()}\`))
    throw new Error(text)
}`,
  })
  const { text, map } = chunks.find(({ name }) => name === 'lazy.js')
  expect(new SourceMap(JSON.parse(map)).findEntry(0, text.indexOf('throw'))).toMatchObject({
    generatedColumn: text.indexOf('throw'),
    originalSource: 'lazy.ts',
    originalLine: 3,
    originalColumn: 4,
  })
})

it("has wrangler's polyfills where an older date lacks parts of Node", async () => {
  const older = { compatibilityDate: '2025-01-01', compatibilityFlags: ['nodejs_compat'] }
  const bundle = await splitFiles(
    {
      'main.ts': `const early = typeof process.hrtime\n${answering("[early, ...(await import('./lazy.ts')).default]")}`,
      'lazy.ts': `
        import { EOL } from 'os'
        import own from 'node:process'
        export default [EOL, own === process, require('node:os').EOL, require('path').sep]`,
    },
    older,
  )
  expect(await answerOf(bundle, older)).toEqual(['function', '\n', true, '\n', '/'])
})
