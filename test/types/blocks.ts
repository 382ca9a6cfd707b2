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
  load: async (item) => item.text.length,
  render(item, ctx, length) {
    expectTypeOf(length).toEqualTypeOf<number>()
    expectTypeOf(item.body).toEqualTypeOf<Html>()
    expectTypeOf(item.link).toEqualTypeOf<Page | null>()
    expectTypeOf(item.tone.class).toEqualTypeOf<'uk-alert-primary'>()
    expectTypeOf(item.size?.key).toEqualTypeOf<'s' | 'l' | undefined>()
    // @ts-expect-error a misspelt field
    item.txet
    // @ts-expect-error a misspelt property of an option
    item.tone.clas
    const tag = ctx.tag('aside').addClass(item.tone.class)
    ctx.setCloseTag(tag.close())
    return html`${tag.open()}<p>${item.text}</p>`
  },
  searchText: (item, index) => index.add(item.text),
  plain: (item) => item.text.toUpperCase(),
  measure(item, lengths: number[]) {
    lengths.push(item.text.length)
  },
})

// @ts-expect-error a misspelt option
field.options({ options: { info: 'Info' }, default: 'ifno' })

// @ts-expect-error only the content renderer has tags
defineBlock({ name: 'bare', render: (_item, ctx) => ctx.tag('p').open() })

const page = defineTemplate({
  name: 'page',
  fields: {
    content: field.blocks({ renderer: contentRenderer, blocks: [callout, heading] }),
    entries: field.blocks({ renderer: sitemapRenderer, blocks: [sitemapEntry] }),
  },
  render({ title, fields: { content, entries } }) {
    for (const item of content) {
      if (item.type === 'heading') expectTypeOf(item.fields.level.key).toExtend<`h${number}`>()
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
  render(item, ctx) {
    expectTypeOf(item.contact).toEqualTypeOf<string>()
    expectTypeOf(item.level).toEqualTypeOf<number | null>()
    expectTypeOf(item.photo).toEqualTypeOf<Image | null>()
    expectTypeOf(item.photos).toEqualTypeOf<Image[]>()
    expectTypeOf(item.share).toEqualTypeOf<number | null>()
    expectTypeOf(item.roles).toEqualTypeOf<string[]>()
    expectTypeOf(item.point).toEqualTypeOf<{ x: number } | null>()
    expectTypeOf(item.shade).toEqualTypeOf<string>()
    expectTypeOf(item.gaps.explode('px')).toEqualTypeOf<4[]>()
    expectTypeOf(ctx.settings.key).toEqualTypeOf<string>()
    // @ts-expect-error a misspelt setting
    ctx.settings.kye
    // @ts-expect-error a misspelt property of the options
    return item.gaps.implode(' ', 'xp')
  },
})

// @ts-expect-error a misspelt setting of a field
field.text({ lable: 'Text' })

createWorker({ templates: [page] })
