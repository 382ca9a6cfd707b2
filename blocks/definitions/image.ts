import { defineBlock, field, type Html, html, type Image, type Page, tag } from 'flexedge'
import { hrefOf } from '../parts/links.ts'
import { picture } from '../parts/picture.ts'
import { contentRenderer } from '../renderers/content.ts'

export const imageDefinition = defineBlock({
  name: 'image',
  title: 'Image',
  icon: 'image',
  palette: { group: 'Media', synonyms: ['photo', 'picture'] },
  renderer: contentRenderer,
  summary: '{label} [• {caption|image}]',
  fields: {
    image: field.image('Image'),
    caption: field.richTextLine('Caption'),
    size: field.options({
      label: 'Size',
      notes: 'Without one, as wide as the text.',
      options: { small: 'Small', medium: 'Medium', wide: 'Wide' },
      columnWidth: 33,
    }),
    align: field.options({
      label: 'Alignment',
      options: { left: 'Left', center: 'Centre', right: 'Right' },
      columnWidth: 33,
    }),
    crop: field.options({
      label: 'Crop',
      options: {
        '1:1': { title: 'Square', ratio: 1 },
        '3:4': { title: 'Portrait', ratio: 3 / 4 },
        '3:2': { title: 'Landscape', ratio: 3 / 2 },
        '16:9': { title: 'Widescreen', ratio: 16 / 9 },
        '3:1': { title: 'Panorama', ratio: 3 },
      },
      columnWidth: 34,
    }),
    page: field.page({ label: 'Links to', columnWidth: 50 }),
    url: field.url({ label: 'Or an address', columnWidth: 50 }),
  },
  searchText: (block, index) => index.add(block.image?.alt, block.caption),
})

const SIZES = {
  small: '320px',
  medium: '(min-width: 640px) 520px, 100vw',
  wide: '(min-width: 1280px) 1200px, 100vw',
  normal: '(min-width: 1100px) 1040px, 100vw',
}

interface ImageValues {
  size: { key: keyof typeof SIZES } | null
  crop: { ratio: number } | null
  page: Page | null
  url: string
}

/** The block's image, cropped, and in its link if it has one. */
export function linkedPicture(image: Image, values: ImageValues): Html {
  const { size, crop, page } = values
  const shown = picture(image, SIZES[size?.key ?? 'normal'], crop?.ratio, {
    forceRatio: crop !== null,
  })
  const href = hrefOf(values)
  if (!href) return shown
  const name = page?.hasUrl ? page.title : href
  return html`${tag('a')
    .setAttributes({ href, 'aria-label': !image.alt && name })
    .open()}${shown}</a>`
}
