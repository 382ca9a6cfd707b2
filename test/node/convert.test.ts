import fc from 'fast-check'
import { defineBlock, defineTemplate, field } from 'flexedge'
import * as uikit from 'flexedge/uikit'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { site as example } from '../../site/site.ts'
import { changeTemplate } from '../../src/admin/convert/change-template.ts'
import { changeType } from '../../src/admin/convert/change-type.ts'
import { pastedMarkup } from '../../src/admin/convert/text.ts'
import { describeSite } from '../../src/core/schema/describe.ts'
import { Site } from '../../src/core/schema/site.ts'
import { pdf } from '../support/files.ts'
import { png } from '../support/images.ts'
import { bundle, startWorker } from '../support/runtime.ts'

const {
  contentRenderer: renderer,
  heading,
  quote,
  markdown,
  card,
  table,
  text,
  restrictedGallery,
} = uikit
const note = defineBlock({ name: 'note', fields: { text: field.text({ maxLength: 30 }) } })
const blocksField = (...items) => field.blocks({ renderer, blocks: items })
/** Beside the example's, templates that have little room. */
const templates = [
  ...example.templates,
  defineTemplate({ name: 'bare' }),
  defineTemplate({ name: 'shared', fields: { specs: field.textarea({ shared: true }) } }),
  defineTemplate({ name: 'inner', fields: { summary: field.textarea() } }),
  defineTemplate({ name: 'prose', fields: { body: field.richText(), sku: field.text() } }),
  defineTemplate({
    name: 'plain',
    fields: { notes: field.textarea(), lead: field.textarea({ public: true }) },
  }),
  defineTemplate({
    name: 'terse',
    fields: { content: blocksField(heading, note), summary: field.text() },
  }),
  defineTemplate({
    name: 'split',
    fields: {
      main: blocksField(markdown, card, table),
      aside: blocksField(quote, text, restrictedGallery),
    },
  }),
]
const schema = JSON.parse(JSON.stringify(describeSite(new Site({ ...example, templates }), true)))
const template = (name) => schema.templates.find((each) => each.name === name)
const content = template('page').fields.find(({ name }) => name === 'content')
const type = (name, within = content) => within.items.find((each) => each.name === name)
let IMAGE = `${'a'.repeat(32)}-30x20.png`
let FILE

function retype(from, fields, to, more = {}) {
  const { blocks: items, losses } = changeType(
    { id: 'a', type: from, depth: 0, fields, ...more },
    type(from),
    type(to),
    content,
  )
  return {
    items: items.map(({ type, depth, fields, hidden }) => [
      type,
      depth,
      fields,
      ...(hidden ? ['hidden'] : []),
    ]),
    losses: losses.map(({ field, aspect }) => [field?.name, aspect].filter(Boolean).join(' ')),
  }
}

describe('a change of type', () => {
  const html = '<p>One &amp; <strong>two</strong></p><p>Three<br>four</p>'
  it.each([
    ['quote', [['quote', 0, { text: 'One & two\n\nThree\nfour' }]], ['html formatting']],
    ['markdown', [['markdown', 0, { source: 'One \\& **two**\n\nThree  \nfour' }]], []],
    [
      'heading',
      [
        ['heading', 0, { text: 'One & two' }],
        ['text', 0, { html: '<p>Three<br>four</p>' }],
      ],
      ['html formatting'],
    ],
    [
      'card',
      [
        ['card', 0, { title: 'One & two' }],
        ['text', 1, { html: '<p>Three<br>four</p>' }],
      ],
      ['html formatting'],
    ],
    [
      'div',
      [
        ['div', 0, {}],
        ['text', 1, { html }],
      ],
      [],
    ],
    [
      'ruler',
      [
        ['ruler', 0, {}],
        ['text', 0, { html }],
      ],
      [],
    ],
  ])('takes a text into a %s', (to, items, losses) => {
    expect(retype('text', { html }, to)).toEqual({ items, losses })
  })

  it('puts a long text into the body of a card, and none into its title', () => {
    const long = { html: `<p>${'word '.repeat(30)}</p>` }
    expect(retype('text', long, 'card').items).toEqual([
      ['card', 0, {}],
      ['text', 1, long],
    ])
  })

  it('keeps plain text as text in markup and in Markdown', () => {
    const fields = { text: '<b> *a* & `b`' }
    expect(retype('heading', fields, 'text').items[0][2].html).toBe(
      '<p>&lt;b&gt; *a* &amp; `b`</p>',
    )
    const { source } = retype('heading', fields, 'markdown').items[0][2]
    expect(retype('markdown', { source }, 'heading').items[0][2]).toEqual(fields)
  })

  it('keeps signs and emphasis within words through Markdown', () => {
    const html = '<p>2*3*4 m, a_b_c, _d_, 5~6~7, ~~e~~, `f` and un<em>believ</em>able</p>'
    const [[, , source]] = retype('text', { html }, 'markdown').items
    expect(retype('markdown', source, 'text').items[0][2]).toEqual({ html })
  })

  it('takes images and tables both ways', () => {
    const image = { image: { id: IMAGE, alt: 'A "b"' }, caption: 'Oak' }
    const [[, , asText]] = retype('image', image, 'text').items
    expect(retype('text', asText, 'image')).toEqual({ items: [['image', 0, image]], losses: [] })
    expect(retype('image', image, 'gallery').items[0][2]).toEqual({ images: [image.image] })
    const rows = { rows: 'a\t"b\nc"\n\td' }
    expect(retype('text', retype('table', rows, 'text').items[0][2], 'table').items).toEqual([
      ['table', 0, rows],
    ])
  })

  it('keeps each cell in its column', () => {
    const html =
      '<table><tbody><tr><td></td><td colspan="2">a</td><td>b</td></tr><tr><td rowspan="2">c</td><td>d</td></tr><tr><td>e</td></tr></tbody></table>'
    expect(retype('text', { html }, 'table').items[0][2].rows).toBe('\ta\t\tb\nc\td\t\t\n\te\t\t')
  })

  it('keeps as HTML what Markdown has no signs for', () => {
    const html = '<p><a href="/a/" target="_blank">a</a> <s>[b](c)</s></p>'
    expect(
      retype('markdown', retype('text', { html }, 'markdown').items[0][2], 'text').items[0][2],
    ).toEqual({ html })
  })

  it('gives no field a value that it would refuse', () => {
    const change = (fields, from, to) => {
      const plugin = (field) => ({
        name: 'x',
        mappings: [],
        private: false,
        fields: [{ name: 'value', ...field }],
      })
      const { blocks: items, losses } = changeType(
        { id: 'a', type: 'x', depth: 0, fields },
        plugin(from),
        plugin(to),
        content,
      )
      return [...items.map(({ fields }) => Object.keys(fields).join()), losses.length]
    }
    expect(
      change(
        { value: { id: `${'b'.repeat(32)}-9.pdf`, name: 'a.pdf' } },
        { type: 'file' },
        { type: 'file', accept: ['video'] },
      ),
    ).toEqual(['', 'html', 0])
    expect(
      change({ value: 1 }, { type: 'page' }, { type: 'page', templates: ['product'] }),
    ).toEqual(['', 1])
    expect(
      change({ value: '<p>Too long</p>' }, { type: 'markup' }, { type: 'text', maxLength: 5 }),
    ).toEqual(['', 'html', 0])
  })

  it('names a setting that goes, unless it is the default', () => {
    expect(retype('heading', { text: 'a', level: 'h2' }, 'text').losses).toEqual([])
    expect(retype('heading', { text: 'a', level: 'h3', anchor: 'b' }, 'text').losses).toEqual([
      'level',
      'anchor',
    ])
  })

  it('keeps hidden what was hidden, and warns before anything protected is opened', () => {
    expect(
      retype('text', { html: '<p>a</p>' }, 'ruler', { hidden: true }).items.map((item) => item[3]),
    ).toEqual(['hidden', 'hidden'])
    const gate = { ...type('ruler'), private: true }
    expect(
      changeType(
        { id: 'a', type: 'text', depth: 0, fields: { html: 'a' } },
        type('text'),
        gate,
        content,
      ).blocks[1].depth,
    ).toBe(1)
    expect(retype('restricted-gallery', {}, 'gallery').losses).toEqual(['privacy'])
    expect(retype('retired', { words: 'a' }, 'text')).toEqual({
      items: [['text', 0, { html: '<p>a</p>' }]],
      losses: ['privacy'],
    })
    expect(retype('text', { html: '<p>a</p>' }, 'restricted-gallery').items[1]).toEqual([
      'text',
      1,
      { html: '<p>a</p>' },
    ])
  })
})

describe('pasted Markdown', () => {
  const item = (text) => /<li>(.*?)<\/li>/.exec(pastedMarkup(`- ${text}\n- b`, 'markdown'))[1]
  it.each([
    '2*3*4 m',
    '5 * 3 * 2',
    '2 *3*4',
    '(a+b)*c*(d+e)',
    'x**2 + y**2',
    'a_b_c and __init__.py',
    '5~10 or 20~30, ~a~',
    'it`s Tom`s',
  ])('keeps the signs of %s', (text) => expect(item(text)).toBe(text))

  it.each([
    [
      '*a* (**b**) _c_ ~~d~~ `2*3*4`s',
      '<em>a</em> (<strong>b</strong>) <em>c</em> <del>d</del> <code>2*3*4</code>s',
    ],
    ['**2*3*4** and ***a***', '<strong>2*3*4</strong> and <em><strong>a</strong></em>'],
    ['这是**粗体**字', '这是<strong>粗体</strong>字'],
  ])('formats %s', (text, markup) => expect(item(text)).toBe(markup))
})

describe('a change of template', () => {
  const blocks = (...items) =>
    items.map(([type, depth, fields, more], index) => ({
      id: `i${index}`,
      type,
      depth,
      fields,
      ...more,
    }))
  const change = (fields, to, from = 'page') =>
    changeTemplate({ template: from, title: 'T', fields }, template(from).fields, template(to))

  it('keeps the blocks, and makes a first one of a text that has no field', () => {
    const kept = blocks(['grid', 0, {}], ['heading', 1, { text: 'a' }])
    const { content, moves, losses } = change({ summary: 'Lead', content: kept }, 'post')
    expect(content.fields.content).toEqual([
      expect.objectContaining({ type: 'text', fields: { html: '<p>Lead</p>' } }),
      ...kept,
    ])
    expect([moves.map(({ from, to }) => `${from.name} ${to.name}`), losses]).toEqual([
      ['summary content'],
      [],
    ])
  })

  it.each(['prose', 'plain', 'terse', 'split', 'blog'])(
    'opens nothing protected or hidden in "%s"',
    (to) => {
      const content = blocks(
        ['restricted-gallery', 0, { roles: ['member'] }],
        ['text', 1, { html: '<p>Secret</p>' }],
        ['grid', 0, {}, { hidden: true }],
        ['heading', 1, { text: 'Unready' }],
      )
      const changed = change({ content }, to)
      const visible = JSON.stringify(changed.content.fields, (_key, value) =>
        value?.hidden ? undefined : value,
      )
      expect(visible).not.toMatch(/Secret|Unready/)
      expect(changed.losses.map(({ words }) => words)).toContain('Secret')
    },
  )

  it.each([
    ['bare', [undefined, 'Oak']],
    ['prose', ['type', undefined]],
  ])('says of a block either that its words stay in "%s", or which go', (to, statement) => {
    const { losses } = change({ content: blocks(['card', 0, { title: 'Oak' }]) }, to)
    const said = losses.map(({ aspect, words }) => [aspect, words])
    expect(said.filter(([aspect, words]) => aspect || words)).toEqual([statement])
  })

  it('warns where a field of the same name is one that everyone sees', () => {
    expect(change({ summary: 'a' }, 'page', 'inner').losses).toMatchObject([{ aspect: 'teaser' }])
  })

  it('puts none into a field that translations share', () => {
    expect(
      change({ content: blocks(['heading', 0, { text: 'a' }]) }, 'shared').content.fields,
    ).toEqual({})
  })

  it('puts no block into a field that everyone sees', () => {
    const { fields } = change(
      { notes: 'a', content: blocks(['heading', 0, { text: 'Paid' }]) },
      'plain',
    ).content
    expect(fields).toEqual({ notes: 'a' })
  })
})

describe('random changes of types and templates', () => {
  let site
  beforeAll(async () => {
    site = await startWorker(
      bundle({
        contents: `import { createWorker } from 'flexedge'
          import { site } from './site/site.ts'
          export default createWorker({ templates: site.templates, roles: site.roles })`,
      }),
    )
    await site.api('PUT', '/pages/', { template: 'page', title: 'Home' })
    const idOf = async (bytes) => (await (await site.api('POST', '/media', bytes)).json()).id
    ;[IMAGE, FILE] = [await idOf(await png(30, 20)), await idOf(pdf())]
  })
  afterAll(() => site?.stop())

  const wordsIn = (value) => new Set(JSON.stringify(value ?? null).match(/zq[a-j]+x/g))
  const sampleFor = ({ type, input }, word, pick) => {
    const image = () => ({ id: IMAGE, alt: word() })
    const line = () =>
      pick([
        word(),
        `${word()} <${word()}> & "${word()}" | *${word()}*`,
        Array.from({ length: 25 }, word).join(' '),
      ])
    const rich = () => `<em>${word()}</em> <a href="/about/">${word()}</a>`
    const blocks = () => [
      `<p>${rich()}</p>`,
      `<h2>${word()}</h2>`,
      `<ul><li>${word()}<ol><li>${rich()}</li></ol></li></ul>`,
      `<table><caption>${word()}</caption><tbody><tr><th>${word()}</th><td>${word()}<br>${word()}</td></tr></tbody></table>`,
      `<p><img src="/media/${IMAGE}" alt="${word()}"></p>`,
      `<pre><code>${word()}\n  &lt;${word()}&gt;</code></pre>`,
      `<details><summary>${word()}</summary><p>${word()}<sup>${word()}</sup></p></details>`,
      word(),
    ]
    const samples = {
      markdown: () =>
        pick([
          `# ${word()}\n\n- **${word()}**\n\n![${word()}](/media/${IMAGE})`,
          `${word()} <!-- ${word()} -->`,
          `| ${word()} |\n| - |\n| ${word()} |`,
        ]),
      table: () => pick([`${word()} | ${word()}\n${word()}`, `${word()}\t"${word()}\n${word()}"`]),
      text: line,
      textarea: () => `${line()}\n${word()}\n\n${word()}`,
      markupLine: rich,
      markup: () => [1, 2, 3].map(() => pick(blocks())).join(''),
      image,
      images: () => [image(), image()],
      file: () => ({ id: FILE, name: `${word()}.pdf` }),
      url: () => `https://example.org/${word()}`,
    }
    return (samples[input] ?? samples[type])?.()
  }

  it('leave every word in the page, or name it and have it in the history', async () => {
    const seen = { kept: 0, named: 0 }
    let saves = 0
    await fc.assert(
      fc.asyncProperty(fc.gen(), async (draw) => {
        const pick = (list) => list[draw(fc.nat, { max: 999 }) % list.length]
        let count = 0
        const word = () => `zq${String(count++).replace(/\d/g, (digit) => 'abcdefghij'[digit])}x`
        const filled = (fields) =>
          Object.fromEntries(
            fields.map((each) => [
              each.name,
              each.type === 'flex'
                ? [0, 1, 1, 0].map((depth, index) => {
                    const { name, fields } = pick([
                      ...each.items,
                      ...each.items.filter(({ name }) => /text|markdown/.test(name)),
                    ])
                    return {
                      id: each.name + index,
                      type: name,
                      depth,
                      hidden: pick([true, ...Array(7)]),
                      fields: filled(fields),
                    }
                  })
                : sampleFor(each, word, pick),
            ]),
          )
        const first = template(pick(['page', 'page', 'product', 'split', 'prose']))
        let page = { template: first.name, title: 'T', fields: filled(first.fields) }
        const { id } = await (
          await site.api('POST', '/pages', { parent: '/', template: 'page', title: 'T' })
        ).json()
        let version = null
        async function save() {
          const replaces = [version]
          version = `v${saves++}`
          expect(
            (
              await site.api('PUT', `/drafts/${id}`, {
                version,
                replaces,
                baseRev: 1,
                content: page,
              })
            ).status,
          ).toBe(204)
        }
        await save()

        const named = new Set()
        for (let step = 0; step < 6; step++) {
          const { fields } = template(page.template)
          const lists = fields.filter(
            (each) => each.type === 'flex' && page.fields[each.name]?.length,
          )
          const before = page
          let losses
          if (lists.length > 0 && pick([true, true, false])) {
            const list = pick(lists)
            const items = page.fields[list.name]
            const item = pick(items)
            const changed = changeType(item, type(item.type, list), pick(list.items), list)
            page = {
              ...page,
              fields: {
                ...page.fields,
                [list.name]: items.toSpliced(items.indexOf(item), 1, ...changed.blocks),
              },
            }
            losses = changed.losses
          } else {
            const changed = changeTemplate(
              page,
              fields,
              pick(schema.templates.filter(({ region }) => !region)),
            )
            ;[page, losses] = [changed.content, changed.losses]
          }
          // As the warning prints them.
          const warned = wordsIn(
            losses.map(({ aspect, words, value }) => !aspect && (words ?? value)),
          )
          const promised = losses.flatMap(({ aspect, block }) => (aspect === 'type' ? block : []))
          expect(
            losses.filter(
              ({ block, words, aspect }) => words && !aspect && promised.includes(block),
            ),
          ).toEqual([])
          const gone = wordsIn(before).difference(wordsIn(page))
          expect([...gone.difference(warned)], JSON.stringify([before, page])).toEqual([])
          for (const each of gone) named.add(each)
          await save()
        }

        const { states } = await (await site.api('GET', `/drafts/${id}/history`)).json()
        const history = await Promise.all(
          states.map(async ({ state }) =>
            (await site.api('GET', `/drafts/${id}/history/${state}`)).json(),
          ),
        )
        expect([...named.difference(wordsIn(history))]).toEqual([])
        seen.kept += wordsIn(page).size
        seen.named += named.size
      }),
      { seed: 15, numRuns: Number(process.env.RUNS ?? 60), endOnFailure: true },
    )
    expect(Math.min(seen.kept, seen.named)).toBeGreaterThan(300)
  })
})
