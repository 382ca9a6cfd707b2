import { defineBlock, field } from 'flexedge'
import { contentRenderer } from '../renderers/content.ts'

export const gridColumns = {
  label: 'Columns',
  input: 'columns',
  options: {
    '1:1': 'Two columns',
    '1:1:1': 'Three columns',
    '1:1:1:1': 'Four columns',
    '2:1': 'Wide, narrow',
    '1:2': 'Narrow, wide',
    '3:1': 'Very wide, narrow',
    '1:3': 'Narrow, very wide',
    '1:2:1': 'Narrow, wide, narrow',
  },
  notes: 'Each block inside it takes a column. On a phone they stack.',
} as const

export const gridOptions = {
  label: 'Options',
  input: 'ordered',
  options: {
    small: 'Small gaps',
    medium: 'Medium gaps',
    large: 'Large gaps',
    collapse: 'No gaps',
    divider: 'Lines between cells',
    match: 'Equal heights',
    left: 'Cells to the left',
    center: 'Cells centred',
    right: 'Cells to the right',
    between: 'Space between cells',
    around: 'Space around cells',
    stretch: 'Cells stretched',
    top: 'Cells at the top',
    middle: 'Cells in the middle',
    bottom: 'Cells at the bottom',
    masonry: 'Masonry',
    parallax50: 'Slight parallax',
    parallax100: 'Medium parallax',
    parallax150: 'Strong parallax',
    alignLeft: 'Float left',
    alignCenter: 'Centre on the page',
    alignRight: 'Float right',
    panel: 'Panel',
    scrollable: 'Scrolling panel',
    inline: 'Inline block',
    rounded: 'Rounded corners',
    circle: 'Circle',
    pill: 'Pill',
    shadowSmall: 'Small shadow',
    shadowMedium: 'Medium shadow',
    shadowLarge: 'Large shadow',
    shadowXlarge: 'Very large shadow',
    shadowBottom: 'Shadow below',
  },
} as const

export const gridDefinition = defineBlock({
  name: 'grid',
  title: 'Grid',
  icon: 'grid',
  palette: {
    group: 'Layout',
    synonyms: ['columns', 'row'],
    fields: { columns: '1:1' },
    children: [{ type: 'column' }, { type: 'column' }],
  },
  container: true,
  renderer: contentRenderer,
  summary: '{label} [• {columns.title|options*title}]',
  fields: {
    columns: field.options(gridColumns),
    options: field.options(gridOptions),
    classes: field.text({
      label: 'Further classes',
      input: 'code',
      notes: 'For developers, separated by spaces.',
      columnWidth: 60,
    }),
    noWrap: field.checkbox({
      label: 'Children are cells already',
      notes: 'For developers.',
      columnWidth: 40,
    }),
  },
})
