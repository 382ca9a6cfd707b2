import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import * as library from 'flexedge/blocks'
import { renderBlocks } from 'flexedge/testing'
import { expect, it, onTestFinished } from 'vitest'
import { folderWith } from '../support/cli.ts'
import { blocksOf } from '../support/docs.ts'
import { bundle, startWorker } from '../support/runtime.ts'

/** The minimal starter with the guide's files over it. Of a file that is shown twice, the last counts. */
function guideFolder() {
  const starter = readdirSync('starters/minimal/site')
    .filter((name) => name.endsWith('.ts'))
    .map((name) => [`site/${name}`, readFileSync(`starters/minimal/site/${name}`, 'utf8')])
  const guide = blocksOf('guides/blocks', 'tsx?').flatMap((code) => {
    const name = /^\/\/ (\S+)\n/.exec(code)?.[1]
    return name ? [[name, code]] : []
  })
  return folderWith(Object.fromEntries([...starter, ...guide]), 'dist')
}

it('runs the blocks of "Write a block", and gets the markup that it promises', async () => {
  const site = await startWorker(bundle(join(guideFolder(), 'site/index.ts')), {
    outboundService: () => new Response(null, { status: 503 }),
  })
  onTestFinished(site.stop)
  const content = JSON.parse(blocksOf('guides/blocks', 'json').at(-1))
  const pages = [
    { path: '/', template: 'page', title: 'Home', fields: { content } },
    { path: '/blog/', template: 'blog', title: 'Blog' },
    { path: '/blog/oak/', template: 'post', title: 'Oak' },
    {
      path: '/new/',
      template: 'page',
      title: 'New',
      fields: { content: [{ type: 'latest-posts' }] },
    },
  ]

  expect(await (await site.api('POST', '/import', { pages })).json()).toMatchObject({ created: 4 })
  expect(await site.text('/')).toContain(blocksOf('guides/blocks', 'html')[0].replace(/\n\s*/g, ''))
  expect(await site.text('/new/')).toContain('<p><a href="/blog/oak/">Oak</a></p>')
})

it('passes the unit test of "Write a block"', async () => {
  const script = bundle(join(guideFolder(), 'test/notice.test.ts'))
  await import(`data:text/javascript,${encodeURIComponent(script)}`)
})

it("names each of the stylesheet's properties", () => {
  const properties = readFileSync('blocks/styles/tokens.css', 'utf8').match(/--fx-[\w-]+(?=:)/g)
  const named = readFileSync('docs/reference/styles.md', 'utf8').match(/(?<=^\| `)--fx-[\w-]+/gm)
  expect(new Set(named)).toEqual(new Set(properties))
})

it("has a valid example of each of the library's blocks", async () => {
  const types = Object.values(library).filter((each) => each.fields && each !== library.buyButton)
  const examples = blocksOf('reference/block-library', 'json').map((code) =>
    [JSON.parse(code)]
      .flat()
      .map((block) => ({ ...block, type: types.find(({ name }) => name === block.type) })),
  )
  expect(new Set(examples.flat().map(({ type }) => type))).toEqual(new Set(types))

  // A sitemap needs a database.
  for (const blocks of examples.filter(([{ type }]) => type !== library.sitemapEntry))
    await renderBlocks(blocks, { roles: ['member'], pages: [{ path: '/contact/' }] })
})
