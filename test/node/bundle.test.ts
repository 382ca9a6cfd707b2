import { existsSync, readdirSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { bundledFiles, split } from '../../scripts/bundle.ts'
import { bundle } from '../support/runtime.ts'

const siteWith = (blocks, library = 'uikit') => ({
  contents: `
      import { createWorker, defineTemplate, field } from 'flexedge'
      import { contentRenderer, ${blocks} } from 'flexedge/${library}'
      const content = field.blocks({ renderer: contentRenderer, blocks: [${blocks}] })
      export default createWorker({ templates: [defineTemplate({ name: 'page', fields: { content } })] })`,
})

it('leaves out each block type that a site does not import, with its libraries', () => {
  const traces = ['openstreetmap', 'markedjs', 'uk-slideshow', 'uk-grid-divider']
  const found = (code) => traces.filter((trace) => code.includes(trace))
  expect(found(bundle(siteWith('heading, map, markdown, slideshow, grid')))).toEqual(traces)
  expect(found(bundle(siteWith('heading')))).toEqual([])
})

const MODULES = readdirSync('modules').filter((name) => existsSync(`modules/${name}/index.ts`))

const CONTENT = `accordion, breadcrumb, button, card, code, div, gallery, grid, heading, image, list, map,
  pageList, quote, restrictedGallery, ruler, scrollspy, section, slideshow, table, text,
  audio, download, embed, include, video`

const withEveryModule = `
  import { createWorker, defineTemplate, field } from 'flexedge'
  import { formBlocks, forms } from 'flexedge/modules/forms'
  import { mail } from 'flexedge/modules/mail'
  import { mailchimp } from 'flexedge/modules/mailchimp'
  import { accountBlock, buyButton, members } from 'flexedge/modules/members'
  import { stripe } from 'flexedge/modules/stripe'
  import { githubSync } from 'flexedge/modules/sync'
  import { contentRenderer, ${CONTENT} } from 'flexedge/uikit'
  const items = [${CONTENT}, ...formBlocks, buyButton, accountBlock()]
  export default createWorker({
    templates: [defineTemplate({ name: 'page', fields: { content: field.blocks({ renderer: contentRenderer, blocks: items }) } })],
    modules: [forms(), mail(), mailchimp(), members(), stripe(), githubSync],
  })`

// A budget is never raised: load the new code on first use, or make it a module.
it.each([
  ['the content plugins, Markdown aside', 120, siteWith(CONTENT), []],
  ['the same from flexedge/blocks', 120, siteWith(CONTENT, 'blocks'), []],
  ['the plugins and every module', 150, { contents: withEveryModule }, MODULES],
])(
  'loads for a page of a site with %s at most %i KiB gzipped',
  async (_site, budget, entry, modules) => {
    const eager = (await split(entry)).chunks.filter(({ isEager }) => isEager)
    const files = eager.flatMap((chunk) => Object.keys(chunk.files))
    expect(
      MODULES.filter((name) => files.some((file) => file.startsWith(`modules/${name}/`))),
    ).toEqual(modules)
    expect(files.some((file) => file.startsWith('src/module/'))).toBe(modules.length > 0)
    expect(files.filter((file) => /^src\/(manage|importers|db\/migrations)\//.test(file))).toEqual(
      [],
    )
    expect(gzipSync(eager.map(({ text }) => text).join('')).length / 1024).toBeLessThanOrEqual(
      budget,
    )
  },
)

it('has the transliteration and other stemmers only in a site that asks for them', () => {
  const libraries = (options) =>
    bundledFiles({
      contents: `
        import { createWorker } from 'flexedge'
        import { asciiNames } from 'flexedge/uikit'
        export default createWorker({ templates: [], ${options} })`,
    })
      .flatMap(
        (file) =>
          /@orama\/stemmers\/dist\/(\w+)|(transliterate)\/index/
            .exec(file)
            ?.slice(1)
            .filter(Boolean) ?? [],
      )
      .sort()
  expect([libraries(''), libraries('pageNames: asciiNames')]).toEqual([
    ['de', 'en'],
    ['de', 'en', 'transliterate'],
  ])
})

it("has no byte of a module that a site does not import, but for GitHub's released webhook", () => {
  const optional = (modules) =>
    bundledFiles({
      contents: `
        import { createWorker, githubSync } from 'flexedge'
        export default createWorker({ templates: [], modules: [${modules}] })`,
    }).filter((file) => /^(modules|node_modules\/(js-yaml|marked))\//.test(file))
  expect(optional('')).toEqual(['modules/github/webhook.ts'])
  expect(new Set(optional('githubSync').map((file) => file.split('/')[1]))).toEqual(
    new Set(['github', 'sync', 'js-yaml', 'marked']),
  )
})

it("has Stripe's package only beside its module, and runs it only when it is first used", () => {
  const siteWithModules = (modules) => ({
    contents: `
      import { createWorker } from 'flexedge'
      import { mail } from 'flexedge/modules/mail'
      import { members } from 'flexedge/modules/members'
      import { stripe } from 'flexedge/modules/stripe'
      export default createWorker({ templates: [], modules: [mail(), ${modules}] })`,
  })
  const hasPackage = (modules) =>
    bundledFiles(siteWithModules(modules)).some((file) => file.includes('node_modules/stripe/'))
  expect([hasPackage('members()'), hasPackage('members(), stripe()')]).toEqual([false, true])
  // The bundler wraps a file in a function unless something imports it at the top.
  expect(bundle(siteWithModules('members(), stripe()'), false)).toMatch(
    /var init_stripe_esm_worker = __esm\(/,
  )
})
