import { cpSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { editFile } from '../../src/cli/files.ts'
import content from '../../starters/minimal/site/content.json'
import { folderWith } from '../support/cli.ts'
import { blocksOf, filesOf } from '../support/docs.ts'
import { bundle, startWorker } from '../support/runtime.ts'

/** Each part of a diff, between its empty lines, must be in the file as it stands. */
function applyDiff(file, diff) {
  for (const hunk of diff.split(/^ ?\n/m)) {
    const [before, after] = [/^\+.*\n/gm, /^-.*\n/gm].map((other) =>
      hunk.replace(other, '').replace(/^./gm, ''),
    )
    editFile(file, (text) => {
      expect(text).toContain(before)
      return text.replace(before, after)
    })
  }
}

it('makes a site that does what the tutorial says, by its steps', async () => {
  const folder = folderWith({}, 'dist')
  cpSync('starters/minimal/site', join(folder, 'site'), { recursive: true })
  for (const [name, code] of Object.entries(filesOf('tutorial')))
    writeFileSync(join(folder, name), code)
  const [block, templates] = blocksOf('tutorial', 'diff')
  applyDiff(join(folder, 'site/content.ts'), block)
  applyDiff(join(folder, 'site/index.ts'), templates)
  const site = await startWorker(bundle(join(folder, 'site/index.ts')))
  onTestFinished(site.stop)

  const figure = { type: 'key-figure', fields: { value: '<12', caption: 'seats' } }
  const event = (title, starts, ends) => ({
    path: `/events/${title}/`,
    template: 'event',
    title,
    fields: { starts, ends, content: [figure] },
  })
  const pages = [
    { path: '/events/', template: 'events', title: 'Events' },
    event('later', '2999-02-01'),
    event('sooner', '2999-01-01'),
    event('past', '2001-01-01'),
  ]
  expect((await site.api('POST', '/import', { pages: [...content.pages, ...pages] })).status).toBe(
    200,
  )

  expect((await site.text('/events/')).match(/(?<=<h2><a href="\/events\/)\w+/g)).toEqual([
    'sooner',
    'later',
  ])
  expect(await site.text('/events/sooner/')).toContain('<strong>&lt;12</strong> seats')
  const refused = await site.api(
    'PUT',
    '/pages/events/bad/',
    event('bad', '2999-01-02', '2999-01-01'),
  )
  expect((await refused.json()).errors).toEqual([
    { path: 'fields.ends', message: 'An event cannot end before it starts.', source: 'validate' },
  ])
  expect((await (await site.api('GET', '/check/code')).json()).warnings).toEqual([])
})
