import { asset, defineBlock, field, type Html, html, type PageList } from 'flexedge'
import { card, contentRenderer, pageList, slideshow } from 'flexedge/blocks'
import { card as uikitCard, grid as uikitGrid } from 'flexedge/uikit'
import { expectTypeOf } from 'vitest'

const own = card.with({
  render(block, ctx) {
    expectTypeOf(block.title).toEqualTypeOf<string>()
    expectTypeOf(block.style.key).toEqualTypeOf<'default' | 'primary' | 'secondary'>()
    expectTypeOf(ctx.children).toEqualTypeOf<Html>()
    // @ts-expect-error a misspelt field
    block.titel
    return html`${ctx.tag('div').open()}${ctx.children}</div>`
  },
})
card.with({ render: ({ title }, { children }) => <article title={title}>{children}</article> })
// @ts-expect-error a misspelt key
card.with({ rendr: () => null })

pageList.with({ render: (_block, _ctx, pages) => expectTypeOf(pages).toEqualTypeOf<PageList>() })
slideshow.with({
  render: (_block, ctx) => expectTypeOf(ctx.settings.pause).toEqualTypeOf<string>(),
})

const priced = card.with({
  name: 'priced',
  fields: { price: field.number() },
  load: async ({ price }) => [price],
  render({ title, price }, _ctx, data) {
    expectTypeOf(data).toEqualTypeOf<(number | null)[]>()
    return [title, price]
  },
})

const content = field.blocks({ renderer: contentRenderer, blocks: [own, priced] })
for (const block of content.read(undefined, undefined as never)) {
  if (block.type === 'priced') expectTypeOf(block.fields.price).toEqualTypeOf<number | null>()
  else expectTypeOf(block.type).toEqualTypeOf<'card'>()
}

defineBlock({ ...uikitCard, render: ({ title }, ctx) => [ctx.tag('p').open(), title.trim()] })
defineBlock({ ...pageList, name: 'own', render: (_block, _ctx, pages) => pages.length })
defineBlock({ ...slideshow, render: (_block, ctx) => ctx.settings.pause.trim() })

// The classes on UIkit's options were released.
defineBlock({ name: 'a', fields: uikitCard.fields, render: ({ style }) => style.value.trim() })
uikitGrid.with({ render: ({ options, columns }) => [options.explode('class'), columns?.widths[0]] })

expectTypeOf(asset('main.ts')).toEqualTypeOf<string>()

// A site with `declaration: true` has to name these for each block that it exports.
export type {
  BlockDefinition,
  BlocksField,
  DefinedBlockType,
  Field,
  Option,
  Options,
  PaletteEntry,
  Stored,
  Values,
} from 'flexedge'
export type { ContentContext, FormProblem, Hosted, LoadedAccount } from 'flexedge/blocks'
