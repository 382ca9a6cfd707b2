import { defineBlock, excerpt } from 'flexedge'
import { renderBlocks } from 'flexedge/testing'
import { HtmlValidate } from 'html-validate'
import { describe, expect, it } from 'vitest'
import { describeFields } from '../../src/core/schema/describe.ts'
import { businessPage } from '../support/business-page.ts'
import { LIBRARIES } from '../support/libraries.ts'

const image = { id: '4be03a91059da45a17045034e2645818-900x600.jpg', alt: '' }

it('has the same blocks in both libraries, with the same stored fields', () => {
  const stored = (library) =>
    Object.values(library)
      .map(({ name, version, within, container, protected: isProtected, fields }) => ({
        ...{ name, version, within, container, isProtected },
        fields: describeFields(fields).map(({ options, ...field }) => ({
          ...field,
          options: options?.map(({ key, title }) => [key, title]),
        })),
      }))
      .sort((a, b) => a.name.localeCompare(b.name))
  expect(stored(LIBRARIES.blocks)).toHaveLength(48)
  expect(stored(LIBRARIES.blocks)).toEqual(stored(LIBRARIES.uikit))
})

it('takes in flexedge/blocks every setting that a site gave with UIkit', () => {
  for (const [name, { settings = {} }] of Object.entries(LIBRARIES.uikit))
    expect(LIBRARIES.blocks[name].settings ?? {}).toMatchObject(
      Object.fromEntries(Object.keys(settings).map((key) => [key, {}])),
    )
})

it("still has UIkit's classes on the options, for sites whose code reads them", () => {
  const { card, section, grid } = LIBRARIES.uikit
  expect([
    card.fields.style.read('primary').value,
    section.fields.size.read('medium').value,
    grid.fields.options.read(['small', 'masonry']).explode('class'),
    grid.fields.columns.read('2:1').widths,
  ]).toEqual(['uk-card-primary', '', ['uk-grid-small'], ['2-3@s', '1-3@s']])
})

describe.each(Object.entries(LIBRARIES))('flexedge/%s', (_name, library) => {
  const render = (blocks, options) =>
    renderBlocks(
      blocks.map((block) => ({ ...block, type: library[block.type] })),
      options,
    )

  it('prints each text of the business blocks as text, in valid HTML', async () => {
    const said = []
    const markup = await render(businessPage((name) => said.push(name) && `<${name}>"&`, image))
    expect(said.filter((name) => !markup.includes(`&lt;${name}&gt;&quot;&amp;`))).toEqual([])
    const validator = new HtmlValidate({ extends: ['html-validate:recommended'] })
    expect((await validator.validateString(markup)).results).toEqual([])
  })

  it('skips no level of headings in a part without a title, and prints no empty entry', async () => {
    const headings = async (title) => {
      const feature = { type: 'feature', depth: 1 }
      const blocks = [
        { type: 'features', fields: { title } },
        { ...feature, fields: { title: 'A' } },
      ]
      const markup = await render([...blocks, feature])
      expect(markup).toBe(await render(blocks))
      return markup.match(/<h\d/g)
    }
    expect([await headings('All'), await headings('')]).toEqual([['<h2', '<h3'], ['<h2']])
  })

  it("takes a hero's introduction for the page's first paragraph", async () => {
    const summary = defineBlock({
      name: 'summary',
      render: (_block, { page }) => excerpt(page).text,
    })
    const markup = await renderBlocks([
      { type: library.hero, fields: { title: 'Oak', text: 'Tables\nand chairs' } },
      { type: library.text, fields: { html: '<p>Small print</p>' } },
      { type: summary },
    ])
    expect(markup).toMatch(/>Tables and chairs$/)
  })

  it('keeps an empty column in its place', async () => {
    const column = { type: 'column', depth: 1 }
    const say = (html) => ({ type: 'text', depth: 2, fields: { html } })
    const markup = await render([
      { type: 'grid', fields: { columns: '1:1:1' } },
      ...[column, say('a'), say('b'), column, say(''), column, say('c')],
    ])
    expect(Array.from(markup.matchAll(/"fx-column">(\w*)</g), ([, text]) => text)).toEqual([
      'ab',
      '',
      'c',
    ])
  })

  it('sizes, aligns, crops and links an image', async () => {
    const pages = [
      { path: '/oak/', title: 'Oak' },
      { path: '/draft/', status: 'unpublished' },
    ]
    const figure = (fields) => render([{ type: 'image', fields: { image, ...fields } }], { pages })
    expect(await figure({})).toMatch(
      /^<figure[^>]*><img [^>]* width="900" height="600" alt="" loading="lazy"><\/figure>$/,
    )
    expect(await figure({ size: 'small', align: 'right' })).toMatch(
      /^<figure class="[^"]*(?:fx-small|uk-width-1-3@s) \w+-align-right"><img [^>]*sizes="320px"/,
    )
    // This site cannot resize images.
    expect(await figure({ crop: '1:1' })).toContain(
      'width="600" height="600" alt="" loading="lazy" style="aspect-ratio:600/600;object-fit:cover;"',
    )
    expect(await figure({ page: '/oak/' })).toContain('<a href="/oak/" aria-label="Oak"><img')
    expect(
      await figure({ page: '/draft/', url: '/else', image: { ...image, alt: 'Elm' } }),
    ).toContain('<a href="/else"><img')
  })
})

it('loads script in flexedge/blocks only for the blocks that need it', () => {
  const scripted = Object.values(LIBRARIES.blocks).filter(({ assets }) => assets)
  expect(scripted.map(({ name }) => name).sort()).toEqual([
    'embed',
    'gallery',
    'map',
    'restricted-gallery',
    'scrollspy',
    'slideshow',
  ])
})
