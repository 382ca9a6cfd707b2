import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { folderWith, spawnCli } from '../support/cli.ts'
import { blocksOf, filesOf } from '../support/docs.ts'
import { bundle, split, startWorker } from '../support/runtime.ts'

const manifest = (commands, more) =>
  JSON.stringify({ type: 'module', flexedge: { commands }, ...more })
const saying = (text, more = '') =>
  `export default { summary: 'Say ${text}', ${more} run: async () => ({ data: 0, text: ['${text}'] }) }`
const packageWith = (name, commands, code) => ({
  [`node_modules/${name}/package.json`]: manifest(commands, { exports: {} }),
  [`node_modules/${name}/command.js`]: code,
})
const runnerIn = (files, origin) => {
  const folder = folderWith(files)
  return (...args) => spawnCli(args, origin, folder).done
}

it.each([
  ['in chunks', true],
  ['in one file', false],
])('runs the lazy guestbook of "Write a module" %s, and its command', async (_how, isSplit) => {
  const files = filesOf('guides/modules')
  const contents = `
    import { createWorker } from 'flexedge'
    import { guestbook } from './${join(folderWith(files, 'dist'), 'site/guestbook/index.ts')}'
    export default createWorker({ templates: [], modules: [guestbook] })`
  const built = await split({ contents })
  expect(built.chunks.filter(({ text }) => text.includes('INTO guestbook'))).toMatchObject([
    { isEager: false },
  ])
  const site = await startWorker(isSplit ? built : bundle({ contents }))
  onTestFinished(site.stop)
  for (const name of ['Ada', 'Zoë']) {
    const body = new URLSearchParams({ name, message: 'Hello' })
    const init = { method: 'POST', body, redirect: 'manual' }
    expect((await fetch(`${site.origin}/guestbook/sign`, init)).status).toBe(303)
  }

  const run = runnerIn(
    {
      ...files,
      'package.json': manifest({
        ...JSON.parse(blocksOf('guides/modules', 'json')[0]).flexedge.commands,
        other: './other.js',
      }),
      'other.js': "export default { summary: '', run: ({ call }) => call('GET', '/other') }",
    },
    site.origin,
  )
  expect([await run('guestbook'), await run('other')]).toMatchObject([
    { code: 0, out: 'Zoë: Hello\nAda: Hello\n' },
    {
      code: 1,
      errors: expect.stringContaining('no route GET /api/other. Add the module of "other"'),
    },
  ])
  expect((await (await site.api('GET', '/status')).json()).modules).toEqual([
    { name: 'guestbook', problems: [] },
  ])
})

it("gives a dependency's command its arguments and options, its help and its exit codes", async () => {
  const run = runnerIn({
    'package.json': manifest({}, { devDependencies: { '@acme/echo': '1', absent: '1' } }),
    ...packageWith(
      '@acme/echo',
      { echo: ['./command.ts', './command.js'] },
      `export default {
        summary: 'Echo', usage: 'echo TEXT', args: [1, 1],
        options: { tag: { type: 'string', multiple: true, value: 'TAG', help: 'Add a tag' } },
        async run({ args, options, usageError }) {
          if (args[0] === 'wrong') throw usageError('Not that')
          return { data: [args, options.tag], text: args, failed: !options.tag }
        },
      }`,
    ),
  })
  const { code, out } = await run('echo', 'a', '--tag', 'b', '--tag', 'c', '--json')
  expect([code, JSON.parse(out)]).toEqual([0, [['a'], ['b', 'c']]])
  expect([
    await run('echo', 'a'),
    await run('echo'),
    await run('echo', 'wrong'),
    await run('help', 'echo'),
  ]).toMatchObject([
    { code: 1, out: 'a\n' },
    { code: 2, errors: expect.stringContaining('Expected: flexedge echo TEXT') },
    { code: 2, errors: expect.stringContaining('Not that') },
    { code: 0, out: expect.stringMatching(/--tag TAG +Add a tag.*--url.*--json/s) },
  ])
})

it('names each command that cannot be used, and lets the site settle a clash', async () => {
  const own = Object.fromEntries(
    ['absent', 'empty', 'broken', 'greedy', 'check'].map((name) => [name, `./${name}.js`]),
  )
  const run = runnerIn({
    'package.json': manifest(
      { ...own, garbled: './garbled.ts', settled: './node_modules/b/command.js' },
      { dependencies: { a: '1', b: '1', flexedge: '1' } },
    ),
    'empty.js': 'export const run = () => {}',
    'broken.js': 'throw new Error("No luck")',
    'garbled.ts': 'const a: number = 1\nconst b c',
    'greedy.js': saying('x', "options: { url: { type: 'boolean' } },"),
    'check.js': saying('x'),
    ...packageWith('a', { twice: './command.js', settled: './command.js' }, saying('a')),
    ...packageWith('b', { twice: './command.js', settled: './command.js' }, saying('b')),
    ...packageWith('flexedge', { sync: './command.js' }, saying('another copy')),
  })
  const { out } = await run('--help')
  for (const line of [
    /sync +Sync pages from GitHub/,
    /absent +.*names ".\/absent.js", and there is no such file/,
    /empty +.*needs a default export/,
    /broken +.*cannot be loaded: No luck \(broken.js:1\)/,
    /garbled +.*cannot be loaded: .* \(garbled.ts:2\)/,
    /greedy +.*has the option --url/,
    /check +.*is hidden by Flexedge's own/,
    /twice +.*a.package.json and .*b.package.json/,
  ])
    expect(out).toMatch(line)
  expect([await run('twice'), await run('settled'), await run('unknown')]).toMatchObject([
    { code: 1, errors: expect.stringContaining('Name the file of one') },
    { code: 0, out: 'b\n' },
    { code: 2, errors: expect.stringContaining('There is no command "unknown"') },
  ])
})
