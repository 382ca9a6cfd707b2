import { defineBlock, field } from 'flexedge'
import { introFields, introTexts } from '../parts/intro.ts'
import { contentRenderer } from '../renderers/content.ts'

/** Its children are its buttons. */
export const callToActionDefinition = defineBlock({
  name: 'call-to-action',
  title: 'Call to action',
  icon: 'bolt',
  palette: { group: 'Page sections', synonyms: ['cta', 'banner'], children: [{ type: 'button' }] },
  container: true,
  renderer: contentRenderer,
  summary: '{label} [• {title}]',
  fields: {
    ...introFields,
    style: field.options({
      label: 'Background',
      options: { muted: 'Muted', primary: 'Coloured', secondary: 'Dark' },
      default: 'primary',
    }),
  },
  searchText: (block, index) => index.add(...introTexts(block)),
})
