import { defineBlock, field, type Visitor } from 'flexedge'
import { thumbnailSettings } from '../parts/thumbnail.ts'
import { contentRenderer } from '../renderers/content.ts'

export const hasOneOf = (roles: readonly string[], visitor: Visitor): boolean =>
  roles.some((role) => visitor.roles.includes(role))

/** A gallery, and the blocks under it, for visitors with one of some roles. All others get a message. */
export const restrictedGalleryDefinition = defineBlock({
  name: 'restricted-gallery',
  title: 'Restricted gallery',
  icon: 'lock',
  palette: { group: 'Media', synonyms: ['members', 'private'] },
  container: true,
  renderer: contentRenderer,
  protected: true,
  summary: '{label} [• {images.count} images for {roles*name}]',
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
  showsChildren: ({ roles }, ctx) => hasOneOf(roles, ctx.visitor),
})
