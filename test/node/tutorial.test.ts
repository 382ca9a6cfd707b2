import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { compiled } from '../support/cli.ts'
import { bundle, startWorker } from '../support/runtime.ts'

const tutorial = readFileSync('docs/write-a-plugin.md', 'utf8')
const blocks = (language) =>
  Array.from(
    tutorial.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs')),
    (each) => each[1],
  )

it('compiles the code of "Write a plugin", and gets the markup that it promises', async () => {
  const files = blocks('ts').map((code) => [/^\/\/ (\S+)/.exec(code)[1], code])
  const folder = compiled(Object.fromEntries(files))

  const site = await startWorker(bundle(join(folder, 'index.ts')))
  onTestFinished(site.stop)
  expect((await site.api('PUT', '/pages/', blocks('json')[0])).status).toBe(201)
  expect(await site.text('/')).toContain(blocks('html')[0].replace(/\n\s*/g, ''))
})
