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

export const grid = defineItem({
  name: 'grid',
  title: 'Grid',
  icon: 'grid',
  renderer: contentRenderer,
  head: '{label} [• {options*title} {classes}]',
  fields: {
    options: field.options({ label: 'Options', input: 'ordered', options }),
    classes: field.text({
      label: 'Further classes',
      notes: 'Separated by spaces. For two columns from medium widths up: uk-child-width-1-2@m',
      columnWidth: 60,
    }),
    noWrap: field.checkbox({ label: 'Children are cells already', columnWidth: 40 }),
  },
  render(item, ctx) {
    const tag = ctx
      .tag('div')
      .addClass('uk-grid', item.options.explode('class'), item.classes)
      .setAttribute('data-uk-grid', item.options.implode(';', 'grid') || true)
    if (!item.noWrap) ctx.setEmbed('<div>', '</div>')
    ctx.setCloseTag(tag.close())
    return tag.open()
  },
})
