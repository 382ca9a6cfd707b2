// Code for earlier releases. Their own sites are compiled in test/cli/release-1 and release-2.
import {
  among,
  defineItem,
  defineModule,
  defineRenderer,
  defineTemplate,
  type Flex,
  field,
  type ItemContext,
  type Page,
  TextIndex,
  teaser,
} from 'flexedge'
import { formItems, forms } from 'flexedge/modules/forms'
import { accountItem } from 'flexedge/modules/members'
import { card } from 'flexedge/plugins'
import { expectTypeOf } from 'vitest'

const note = defineItem({
  name: 'note',
  head: '{text}',
  private: true,
  fields: { text: field.markupLine() },
  textindex: (item, index) => index.add(item.text),
  summary: (item) => String(item.text),
  render: (_item, ctx: ItemContext) => ctx.id,
})
const tile = defineItem({ ...card, name: 'tile', head: card.head })
const content = field.flex({
  items: [note, tile, ...formItems, accountItem(({ products }) => products[0]?.standing)],
  presets: [{ title: 'Note', items: [{ type: 'note' }] }],
})
field.flex({ items: content.items })
defineTemplate({
  name: 'page',
  private: true,
  fields: { content, lead: field.markup({ teaser: true }), file: field.file() },
  teaser: (page) => page.fields.lead,
  render(page) {
    expectTypeOf(page.fields.content.invoke('summary')).toEqualTypeOf<string>()
    page.fields.content.invoke('textindex', new TextIndex())
    const list: Flex[] = page.blocks
    return [
      page.served,
      page.fields.file?.ending,
      [...page.fields.content][0]?.head.text,
      list.length,
    ]
  },
})
defineRenderer({ name: 'old', setup: () => ({ beforeItem() {}, afterItem: (outcome) => outcome }) })
defineModule({ name: 'old', private: true })
forms({ words: { subject: 'New' } })
void [among([1]), teaser({} as Page).text]
