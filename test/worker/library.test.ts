import fc from 'fast-check'
import * as blocks from 'flexedge/blocks'
import * as uikit from 'flexedge/uikit'
import { parseFragment } from 'parse5'
import { expect, it } from 'vitest'
import content from '../../site/content.json'
import { expand } from '../../src/core/protocol/compact-schema.ts'
import { png, upload } from '../support/images.ts'
import { activeParts, elements, imbalance } from '../support/markup.ts'
import { block, blocksSite, exampleSite } from '../support/site.ts'

const typesFor = (renderer, library = uikit) =>
  Object.values(library).filter((each) => each.renderer === renderer)

it('shows every content block type on the gallery page', () => {
  const { fields } = content.pages.find(({ path }) => path === '/gallery/')
  expect(new Set(fields.content.map(({ type }) => type))).toEqual(
    new Set(typesFor(uikit.contentRenderer).map(({ name }) => name)),
  )
})

it("has the manual's 33 grid options, 5 list styles and 17 animations", () => {
  const fields = [
    uikit.grid.fields.options,
    uikit.list.fields.style,
    uikit.scrollspy.fields.animation,
  ]
  expect(fields.map(({ settings }) => Object.keys(settings.options).length)).toEqual([33, 5, 17])
})

it.each(['sawmill', 'maple', 'deliver', 'spindles', 'defineBlock'])(
  'finds the gallery by "%s"',
  async (word) => {
    expect(await (await exampleSite()).text(`/search/?q=${word}`)).toContain(
      'class="teaser-title" href="/gallery/"',
    )
  },
)

const hostile = fc
  .array(
    fc.constantFrom(
      ...[
        '<script>alert(1)</script>',
        '<img src=x onerror=alert(1)>',
        '"',
        "'",
        '>',
        '<',
        '`',
        ' ',
        '\n',
        '|',
      ],
      ...[
        '" onmouseover="alert(1)',
        "' onfocus='alert(1)",
        'javascript:alert(1)',
        ' JaVa\tScRiPt:alert(1)',
      ],
      ...[
        '[a](javascript:alert(1))',
        '![a](data:text/html,x)',
        '</style>',
        '</pre>',
        '<!--',
        '<svg onload=alert(1)>',
      ],
      ...[
        '<a href="javascript:alert(1)">a</a>',
        '<a data-page="1" href="x" onclick="y">',
        '$&',
        '{url}',
        'word',
      ],
    ),
    { minLength: 1, maxLength: 5 },
  )
  .map((parts) => parts.join(''))

function valueFor({ type, settings }, text, image) {
  const key = Object.keys(settings.options ?? {})[0]
  const tame = {
    options: key,
    multiOptions: [key],
    roles: [],
    checkbox: true,
    number: 1,
    page: '/a/',
  }
  const nested = {
    image: { ...image, alt: text },
    images: [{ ...image, alt: text }],
    json: [{ title: text, lat: 1, lng: 1 }],
  }
  return { ...tame, ...nested }[type] ?? text
}

it.each([
  ['UIkit content', uikit.contentRenderer, uikit, 27],
  ['plain content', blocks.contentRenderer, blocks, 27],
  ['menu', uikit.menuRenderer, uikit, 1],
])(
  'lets no markup, quote or script URL in any field of a %s block become active',
  async (_name, renderer, library, kindsOfElements) => {
    // Each block that belongs within another follows that.
    const all = typesFor(renderer, library)
    const types = all.flatMap((type) =>
      type.within ? [] : [type, ...all.filter(({ within }) => within === type.name)],
    )
    expect(types).toHaveLength(all.length)
    const site = blocksSite({ renderer, blocks: types })
    const image = await upload(site, await png(8, 8))
    await site.import([{ path: '/' }, { path: '/a/' }, { path: '/b/' }])
    const seen = new Set()

    await fc.assert(
      fc.asyncProperty(hostile, fc.boolean(), async (text, withPage) => {
        await site.put('/a/', { title: text })
        const content = types.map(({ name, fields, within }) => {
          const values = Object.entries(fields).map(([key, each]) => [
            key,
            valueFor(each, text, image),
          ])
          return block(name, within ? 1 : 0, {
            ...Object.fromEntries(values),
            ...(fields.page && !withPage && { page: null }),
          })
        })
        // A refusal is as good as an escape: that field is then left empty.
        const page = { template: 'page', title: text, fields: { content } }
        for (const { path } of (await (await site.api('PUT', '/pages/b/', page)).json()).errors ??
          []) {
          const [, , index, , name] = path.split('.')
          delete content[index].fields[name]
        }
        content.push(...content.map((each) => ({ ...each, depth: each.depth + 1 })))
        await site.put('/b/', page)
        const markup = await site.text('/b/')
        expect([activeParts(markup), imbalance(markup)]).toEqual([[], undefined])
        for (const { tagName } of elements(parseFragment(markup))) seen.add(tagName)
      }),
      { numRuns: 60 },
    )
    expect(seen.size).toBeGreaterThan(kindsOfElements)
  },
)

it('describes each list of block types once in a compact schema, which expands to the whole', async () => {
  const site = await exampleSite()
  const whole = await site.call('GET', '/schema?brief=true')
  const compact = await site.call('GET', '/schema?brief=true&compact=true')
  expect(JSON.stringify(compact).length).toBeLessThan(JSON.stringify(whole).length / 3)
  expect(expand(compact)).toMatchObject(whole)
})
