import { defineItem, field, html, type Visitor } from 'flexedge'
import { contentRenderer } from './renderer.ts'
import { thumbnailSettings, thumbnailStyle, thumbnails } from './thumbnails.ts'

const hasOneOf = (roles: readonly string[], visitor: Visitor): boolean =>
  roles.some((role) => visitor.roles.includes(role))

/** A gallery, and the items under it, for visitors with one of some roles. All others get a message. */
export const restrictedGallery = defineItem({
  name: 'restricted-gallery',
  title: 'Restricted gallery',
  icon: 'lock',
  palette: { group: 'Media', synonyms: ['members', 'private'] },
  container: true,
  renderer: contentRenderer,
  private: true,
  head: '{label} [• {images.count} images for {roles*name}]',
  fields: {
    images: field.images('Images'),
    roles: field.roles({ label: 'Who may see them', columnWidth: 40 }),
    message: field.text({
      label: 'Message for all others',
      default: 'These pictures are for members.',
      translations: { de: 'Diese Bilder sind Mitgliedern vorbehalten.' },
      columnWidth: 60,
    }),
  },
  settings: thumbnailSettings,
  assets: [thumbnailStyle],
  showsChildren: ({ roles }, ctx) => hasOneOf(roles, ctx.visitor),
  render({ images, roles, message }, ctx) {
    if (hasOneOf(roles, ctx.visitor)) return thumbnails(ctx.tag('div'), images, ctx.settings.image)
    const tag = ctx.tag('p').addClass('uk-text-italic')
    return html`${tag.open()}${message}${tag.close()}`
  },
})
