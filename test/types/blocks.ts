import {
  createWorker,
  defineBlock,
  defineField,
  defineTemplate,
  field,
  type Html,
  html,
  type Image,
  type Page,
  TextIndex,
} from 'flexedge'
import { contentRenderer, heading, sitemapEntry, sitemapRenderer } from 'flexedge/uikit'
import * as v from 'valibot'
import { expectTypeOf } from 'vitest'

const callout = defineBlock({
  name: 'callout',
  title: 'Callout',
  renderer: contentRenderer,
  summary: '{label} [• {tone.title}: {text}]',
  fields: {
    text: field.text('Text'),
    body: field.richText(50),
    link: field.page(),
    tone: field.options({
      options: { info: { title: 'Info', class: 'uk-alert-primary' } },
      default: 'info',
    }),
    size: field.options({ options: { s: 'small|Small', l: 'large|Large' } }),
  },
  load: async (block) => block.text.length,
  render(block, ctx, length) {
    expectTypeOf(length).toEqualTypeOf<number>()
    expectTypeOf(block.body).toEqualTypeOf<Html>()
    expectTypeOf(block.link).toEqualTypeOf<Page | null>()
    expectTypeOf(block.tone.class).toEqualTypeOf<'uk-alert-primary'>()
    expectTypeOf(block.size?.key).toEqualTypeOf<'s' | 'l' | undefined>()
    // @ts-expect-error a misspelt field
    block.txet
    // @ts-expect-error a misspelt property of an option
    block.tone.clas
    const tag = ctx.tag('aside').addClass(block.tone.class)
    ctx.setCloseTag(tag.close())
    return html`${tag.open()}<p>${block.text}</p>`
  },
  searchText: (block, index) => index.add(block.text),
  plain: (block) => block.text.toUpperCase(),
  measure(block, lengths: number[]) {
    lengths.push(block.text.length)
  },
})

// @ts-expect-error a misspelt option
field.options({ options: { info: 'Info' }, default: 'ifno' })

// @ts-expect-error only the content renderer has tags
defineBlock({ name: 'bare', render: (_block, ctx) => ctx.tag('p').open() })

const page = defineTemplate({
  name: 'page',
  fields: {
    content: field.blocks({ renderer: contentRenderer, blocks: [callout, heading] }),
    entries: field.blocks({ renderer: sitemapRenderer, blocks: [sitemapEntry] }),
  },
  render({ title, fields: { content, entries } }) {
    for (const block of content) {
      if (block.type === 'heading') expectTypeOf(block.fields.level.key).toExtend<`h${number}`>()
    }
    expectTypeOf(content.invoke('plain')).toEqualTypeOf<string>()
    expectTypeOf(content.invoke('measure', [0])).toEqualTypeOf<number[]>()
    expectTypeOf(content.invoke('searchText', new TextIndex())).toEqualTypeOf<TextIndex>()
    // @ts-expect-error no item has this method
    content.invoke('plian')
    // @ts-expect-error the wrong collector
    content.invoke('measure', new TextIndex())
    // @ts-expect-error a misspelt option of the renderer
    entries.render({ humane: true })
    return html`<h1>${title}</h1>${content.render()}${entries.render({ human: true })}`
  },
})

const colour = defineField({ type: 'colour', schema: v.string(), read: (value) => value ?? '#000' })

defineBlock({
  name: 'every-way',
  fields: {
    contact: field.site({ type: 'email' }),
    level: field.site({ setup: field.number(), columnWidth: 25 }),
    photo: field.image(),
    photos: field.images({ label: { en: 'Photos', de: 'Fotos' } }),
    share: field.percent(),
    roles: field.roles(),
    point: field.json({ schema: v.object({ x: v.number() }) }),
    shade: colour(),
    gaps: field.options({ input: 'checkboxes', options: { s: { title: 'Small', px: 4 } } }),
  },
  settings: { key: field.text() },
  render(block, ctx) {
    expectTypeOf(block.contact).toEqualTypeOf<string>()
    expectTypeOf(block.level).toEqualTypeOf<number | null>()
    expectTypeOf(block.photo).toEqualTypeOf<Image | null>()
    expectTypeOf(block.photos).toEqualTypeOf<Image[]>()
    expectTypeOf(block.share).toEqualTypeOf<number | null>()
    expectTypeOf(block.roles).toEqualTypeOf<string[]>()
    expectTypeOf(block.point).toEqualTypeOf<{ x: number } | null>()
    expectTypeOf(block.shade).toEqualTypeOf<string>()
    expectTypeOf(block.gaps.explode('px')).toEqualTypeOf<4[]>()
    expectTypeOf(ctx.settings.key).toEqualTypeOf<string>()
    // @ts-expect-error a misspelt setting
    ctx.settings.kye
    // @ts-expect-error a misspelt property of the options
    return block.gaps.implode(' ', 'xp')
  },
})

// @ts-expect-error a misspelt setting of a field
field.text({ lable: 'Text' })

createWorker({ templates: [page] })
