import { field } from 'flexedge'
import { gridColumns, gridDefinition, gridOptions } from '../../blocks/definitions/grid.ts'
import { withPayloads } from './payloads.ts'

const options = withPayloads(gridOptions, {
  small: { class: 'uk-grid-small' },
  medium: { class: 'uk-grid-medium' },
  large: { class: 'uk-grid-large' },
  collapse: { class: 'uk-grid-collapse' },
  divider: { class: 'uk-grid-divider' },
  match: { class: 'uk-grid-match' },
  left: { class: 'uk-flex-left' },
  center: { class: 'uk-flex-center' },
  right: { class: 'uk-flex-right' },
  between: { class: 'uk-flex-between' },
  around: { class: 'uk-flex-around' },
  stretch: { class: 'uk-flex-stretch' },
  top: { class: 'uk-flex-top' },
  middle: { class: 'uk-flex-middle' },
  bottom: { class: 'uk-flex-bottom' },
  masonry: { grid: 'masonry:true' },
  parallax50: { grid: 'parallax:50' },
  parallax100: { grid: 'parallax:100' },
  parallax150: { grid: 'parallax:150' },
  alignLeft: { class: 'uk-align-left' },
  alignCenter: { class: 'uk-align-center' },
  alignRight: { class: 'uk-align-right' },
  panel: { class: 'uk-panel' },
  scrollable: { class: 'uk-panel-scrollable' },
  inline: { class: 'uk-display-inline-block' },
  rounded: { class: 'uk-border-rounded' },
  circle: { class: 'uk-border-circle' },
  pill: { class: 'uk-border-pill' },
  shadowSmall: { class: 'uk-box-shadow-small' },
  shadowMedium: { class: 'uk-box-shadow-medium' },
  shadowLarge: { class: 'uk-box-shadow-large' },
  shadowXlarge: { class: 'uk-box-shadow-xlarge' },
  shadowBottom: { class: 'uk-box-shadow-bottom' },
})

/** Each with the classes of a row's cells. UIkit's `@s` is 640 pixels, below which they stack. */
const columns = withPayloads(gridColumns, {
  '1:1': { widths: ['1-2@s'] },
  '1:1:1': { widths: ['1-3@s'] },
  '1:1:1:1': { widths: ['1-2@s uk-width-1-4@m'] },
  '2:1': { widths: ['2-3@s', '1-3@s'] },
  '1:2': { widths: ['1-3@s', '2-3@s'] },
  '3:1': { widths: ['3-4@s', '1-4@s'] },
  '1:3': { widths: ['1-4@s', '3-4@s'] },
  '1:2:1': { widths: ['1-4@s', '1-2@s', '1-4@s'] },
})

/**
 * Lays out the blocks directly under it as columns, in UIkit's markup.
 *
 * @example
 * field.blocks({ renderer: contentRenderer, blocks: [grid, column, text] })
 */
export const grid = gridDefinition.with({
  fields: { columns: field.options(columns), options: field.options(options) },
  render(block, ctx) {
    const widths = block.columns?.widths
    // Widths from before its columns were chosen would fight with them.
    const classes = widths ? block.classes.replace(/\buk-child-width-\S+/g, '') : block.classes
    const tag = ctx
      .tag('div')
      .addClass('uk-grid', block.options.explode('class'), classes)
      .setAttribute('data-uk-grid', block.options.implode(';', 'grid') || true)
    let count = 0
    if (widths)
      ctx.setEmbed(() => `<div class="uk-width-${widths[count++ % widths.length]}">`, '</div>')
    else if (!block.noWrap) ctx.setEmbed('<div>', '</div>')
    ctx.setCloseTag(tag.close())
    return tag.open()
  },
})
