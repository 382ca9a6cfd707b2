import { defineBlock, field } from 'flexedge'
import { introFields, introTexts } from '../parts/intro.ts'
import { contentRenderer } from '../renderers/content.ts'

/** Its children are its plans, and theirs are their buttons. */
export const pricingDefinition = defineBlock({
  name: 'pricing',
  title: 'Pricing',
  icon: 'tag',
  palette: {
    group: 'Page sections',
    synonyms: ['prices', 'plans', 'packages'],
    children: [
      { type: 'plan' },
      { type: 'button', depth: 2 },
      { type: 'plan' },
      { type: 'button', depth: 2 },
    ],
  },
  container: true,
  renderer: contentRenderer,
  summary: '{label} [• {title}]',
  fields: introFields,
  searchText: (block, index) => index.add(...introTexts(block)),
})

export const planDefinition = defineBlock({
  name: 'plan',
  title: 'Plan',
  icon: 'credit-card',
  palette: { group: 'Page sections', children: [{ type: 'button' }] },
  container: true,
  within: 'pricing',
  renderer: contentRenderer,
  summary: '{label} [• {title}]',
  fields: {
    title: field.text({ label: 'Name', columnWidth: 60 }),
    badge: field.text({
      label: 'Badge',
      notes: 'With one, such as “Popular”, the plan stands out.',
      columnWidth: 40,
    }),
    price: field.text({ label: 'Price', notes: 'With its currency.', columnWidth: 60 }),
    period: field.text({ label: 'After the price', notes: 'Such as “a month”.', columnWidth: 40 }),
    text: field.textarea('Description'),
    includes: field.textarea({ label: 'What it includes', notes: 'One on each line.' }),
  },
  searchText: (block, index) =>
    index.add(block.title, block.price, block.period, block.text, block.includes),
})

export const linesOf = (text: string): string[] =>
  text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)
