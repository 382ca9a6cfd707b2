import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { bundle, startWorker } from '../support/runtime.ts'

const tutorial = readFileSync('docs/write-a-plugin.md', 'utf8')
const blocks = (language) =>
  Array.from(
    tutorial.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs')),
    (each) => each[1],
  )

it('compiles the code of "Write a plugin", and gets the markup that it promises', async () => {
  // Inside the project, so that 'flexedge' resolves.
  mkdirSync('dist', { recursive: true })
  const folder = mkdtempSync('dist/tutorial-')
  onTestFinished(() => rmSync(folder, { recursive: true }))
  for (const code of blocks('ts')) writeFileSync(join(folder, /^\/\/ (\S+)/.exec(code)[1]), code)
  writeFileSync(
    join(folder, 'tsconfig.json'),
    '{ "extends": "../../tsconfig.json", "include": ["."] }',
  )
  const { status, stdout } = spawnSync('npx', ['tsc', '-p', folder], { encoding: 'utf8' })
  expect([stdout, status]).toEqual(['', 0])

  const site = await startWorker(bundle(join(folder, 'index.ts')))
  onTestFinished(site.stop)
  expect((await site.api('PUT', '/pages/', blocks('json')[0])).status).toBe(201)
  expect(await site.text('/')).toContain(blocks('html')[0].replace(/\n\s*/g, ''))
})
