import * as v from 'valibot'
import type { Scope } from '../content/graph.ts'
import { Image } from '../media/image.ts'
import { IMAGE_ID } from '../media/names.ts'
import { type Field, type FieldArgument, type FieldSettings, settingsOf } from '../schema/field.ts'
import type { ValuePath } from '../schema/validation.ts'
import { isRecord, textSchema } from '../utils/json.ts'

/** Other keys are passed over, so that the answer to an upload can be written as it is. */
const imageSchema = v.object({
  id: v.pipe(v.string(), v.regex(IMAGE_ID, 'Expected the id that POST /api/media gave')),
  alt: v.optional(textSchema, ''),
})

const idOf = (stored: unknown): string | undefined =>
  isRecord(stored) && typeof stored.id === 'string' && IMAGE_ID.test(stored.id)
    ? stored.id
    : undefined

const imagesIn = (stored: unknown, { state }: Scope): Image[] =>
  [stored].flat().flatMap((each) => {
    const id = idOf(each)
    return id
      ? new Image(id, String((each as { alt?: string }).alt ?? ''), state?.request.variantKey)
      : []
  })

const relink: Field['relink'] = (stored, linker, steps) => {
  const stays = (image: unknown, way: ValuePath): boolean => {
    const id = idOf(image)
    return !id || linker.image?.(id, way) !== null
  }
  if (Array.isArray(stored)) return stored.filter((each, index) => stays(each, [...steps, index]))
  return stays(stored, steps) ? stored : null
}

/** An uploaded image with its alt text; null when empty. */
export const image = (settings?: FieldArgument<FieldSettings<never>>): Field<Image | null> => ({
  type: 'image',
  settings: settingsOf(settings),
  schema: imageSchema,
  read: (stored, scope) => (stored ? (imagesIn(stored, scope)[0] ?? null) : null),
  relink,
})

/** Uploaded images, in order. */
export const images = (settings?: FieldArgument<FieldSettings<never>>): Field<Image[]> => ({
  type: 'images',
  settings: settingsOf(settings),
  schema: v.array(imageSchema),
  read: imagesIn,
  relink,
})
