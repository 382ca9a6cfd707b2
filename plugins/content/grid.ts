import { defineItem, field } from 'flexedge'
import { contentRenderer } from './renderer.ts'

const options = {
  small: { title: 'Small gaps', class: 'uk-grid-small' },
  medium: { title: 'Medium gaps', class: 'uk-grid-medium' },
  large: { title: 'Large gaps', class: 'uk-grid-large' },
  collapse: { title: 'No gaps', class: 'uk-grid-collapse' },
  divider: { title: 'Lines between cells', class: 'uk-grid-divider' },
  match: { title: 'Equal heights', class: 'uk-grid-match' },
  left: { title: 'Cells to the left', class: 'uk-flex-left' },
  center: { title: 'Cells centred', class: 'uk-flex-center' },
  right: { title: 'Cells to the right', class: 'uk-flex-right' },
  between: { title: 'Space between cells', class: 'uk-flex-between' },
  around: { title: 'Space around cells', class: 'uk-flex-around' },
  stretch: { title: 'Cells stretched', class: 'uk-flex-stretch' },
  top: { title: 'Cells at the top', class: 'uk-flex-top' },
  middle: { title: 'Cells in the middle', class: 'uk-flex-middle' },
  bottom: { title: 'Cells at the bottom', class: 'uk-flex-bottom' },
  masonry: { title: 'Masonry', grid: 'masonry:true' },
  parallax50: { title: 'Slight parallax', grid: 'parallax:50' },
  parallax100: { title: 'Medium parallax', grid: 'parallax:100' },
  parallax150: { title: 'Strong parallax', grid: 'parallax:150' },
  alignLeft: { title: 'Float left', class: 'uk-align-left' },
  alignCenter: { title: 'Centre on the page', class: 'uk-align-center' },
  alignRight: { title: 'Float right', class: 'uk-align-right' },
  panel: { title: 'Panel', class: 'uk-panel' },
  scrollable: { title: 'Scrolling panel', class: 'uk-panel-scrollable' },
  inline: { title: 'Inline block', class: 'uk-display-inline-block' },
  rounded: { title: 'Rounded corners', class: 'uk-border-rounded' },
  circle: { title: 'Circle', class: 'uk-border-circle' },
  pill: { title: 'Pill', class: 'uk-border-pill' },
  shadowSmall: { title: 'Small shadow', class: 'uk-box-shadow-small' },
  shadowMedium: { title: 'Medium shadow', class: 'uk-box-shadow-medium' },
  shadowLarge: { title: 'Large shadow', class: 'uk-box-shadow-large' },
  shadowXlarge: { title: 'Very large shadow', class: 'uk-box-shadow-xlarge' },
  shadowBottom: { title: 'Shadow below', class: 'uk-box-shadow-bottom' },
}

/** Each with the classes of a row's cells. UIkit's `@s` is 640 pixels, below which they stack. */
const columns = {
  '1:1': { title: 'Two columns', widths: ['1-2@s'] },
  '1:1:1': { title: 'Three columns', widths: ['1-3@s'] },
  '1:1:1:1': { title: 'Four columns', widths: ['1-2@s uk-width-1-4@m'] },
  '2:1': { title: 'Wide, narrow', widths: ['2-3@s', '1-3@s'] },
  '1:2': { title: 'Narrow, wide', widths: ['1-3@s', '2-3@s'] },
  '3:1': { title: 'Very wide, narrow', widths: ['3-4@s', '1-4@s'] },
  '1:3': { title: 'Narrow, very wide', widths: ['1-4@s', '3-4@s'] },
  '1:2:1': { title: 'Narrow, wide, narrow', widths: ['1-4@s', '1-2@s', '1-4@s'] },
}

export const grid = defineItem({
  name: 'grid',
  title: 'Grid',
  icon: 'grid',
  palette: { group: 'Layout', synonyms: ['columns', 'row'], fields: { columns: '1:1' } },
  container: true,
  renderer: contentRenderer,
  head: '{label} [• {columns.title|options*title}]',
  fields: {
    columns: field.options({
      label: 'Columns',
      input: 'columns',
      options: columns,
      notes: 'Each block inside it takes a column. On a phone they stack.',
    }),
    options: field.options({ label: 'Options', input: 'ordered', options }),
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
  render(item, ctx) {
    const widths = item.columns?.widths
    // Widths from before its columns were chosen would fight with them.
    const classes = widths ? item.classes.replace(/\buk-child-width-\S+/g, '') : item.classes
    const tag = ctx
      .tag('div')
      .addClass('uk-grid', item.options.explode('class'), classes)
      .setAttribute('data-uk-grid', item.options.implode(';', 'grid') || true)
    let count = 0
    if (widths)
      ctx.setEmbed(() => `<div class="uk-width-${widths[count++ % widths.length]}">`, '</div>')
    else if (!item.noWrap) ctx.setEmbed('<div>', '</div>')
    ctx.setCloseTag(tag.close())
    return tag.open()
  },
})
