import { expect, it, onTestFinished, vi } from 'vitest'
import { WranglerFlags } from '../../src/cli/build/flags.ts'
import { planBuild } from '../../src/cli/build/plan.ts'

/** As wrangler reads one. */
const CONFIG = {
  main: '/site/index.ts',
  configPath: '/site/wrangler.toml',
  userConfigPath: '/site/wrangler.toml',
  compatibility_date: '2026-12-01',
  compatibility_flags: [],
  build: { command: 'make' },
  dev: {},
  durable_objects: { bindings: [] },
  workflows: [],
  rules: [],
}

function planned(command, words, settings) {
  const said = vi.spyOn(console, 'error').mockImplementation(() => {})
  onTestFinished(() => said.mockRestore())
  const plan = planBuild(command, { ...CONFIG, ...settings }, new WranglerFlags(words))
  return { plan, lines: said.mock.calls.flat() }
}

it.each([
  ['deploy', ['--bundle'], { no_bundle: true }, '--bundle is given'],
  ['deploy', ['--latest'], {}, '--latest is given'],
  ['deploy', ['--metafile', 'meta.json'], {}, '--metafile is given'],
  ['deploy', ['--minify', 'other.ts'], {}, 'other.ts is given in place of main'],
  ['deploy', [], { configPath: '/site/dist/wrangler.json' }, 'another tool made'],
  ['deploy', [], { find_additional_modules: true }, 'find_additional_modules is set'],
  ['dev', ['-c', 'a.toml', '--config=b.toml'], {}, 'several configurations'],
  ['dev', [], { build: {} }, 'no [build] command'],
  ['dev', ['--types'], {}, 'generates types'],
  ['dev', [], { dev: { generate_types: true } }, 'generates types'],
])('leaves %s %j with %j to wrangler, and says why', (command, words, settings, reason) => {
  expect(planned(command, words, settings)).toEqual({ lines: [expect.stringContaining(reason)] })
})

it.each([
  [[], { no_bundle: true }],
  [['--no-bundle'], {}],
  [['--bundle', 'false'], {}],
])('leaves a site alone that asks for no bundle, with %j and %j', (words, settings) => {
  expect(planned('deploy', words, settings)).toEqual({ lines: [] })
})

it('puts flags before the configuration, however they are spelt', () => {
  const words = `--define A:1 B:2 --define=C:3 --alias a:./b.js --no-minify --jsxFactory h
    --jsx-fragment=F --tsconfig /own.json --compatibility-date 2025-01-01 --compatibility-flag x y`
  const { plan, lines } = planned('deploy', words.split(/\s+/), {
    build: {},
    minify: true,
    keep_names: false,
    define: { A: '0', D: '4' },
    workflows: [{ class_name: 'Own' }, { class_name: 'Other', script_name: 'elsewhere' }],
  })
  expect([lines, plan.classes, plan.options]).toEqual([
    [],
    ['Own'],
    {
      root: '/site',
      compatibilityDate: '2025-01-01',
      compatibilityFlags: ['x', 'y'],
      minify: false,
      keepNames: false,
      define: { A: '1', B: '2', C: '3', D: '4' },
      alias: { a: './b.js' },
      rules: [],
      tsconfig: '/own.json',
      jsxFactory: 'h',
      jsxFragment: 'F',
      mode: 'production',
    },
  ])
})
