import * as v from 'valibot'
import type { Scope } from '../content/graph.ts'
import { MediaFile } from '../media/file.ts'
import { isAcceptedFile, parseFileId } from '../media/file-types.ts'
import { focusSchema } from '../media/focus.ts'
import { Image } from '../media/image.ts'
import { IMAGE_ID, isMediaId } from '../media/names.ts'
import { type Field, type FieldArgument, type FieldSettings, settingsOf } from '../schema/field.ts'
import type { ValuePath } from '../schema/validation.ts'
import { isRecord, textSchema } from '../utils/json.ts'

const EXPECTED = 'Expected the id that POST /api/media gave'

/** Other keys are passed over, so that the answer to an upload can be written as it is. */
const imageSchema = v.object({
  id: v.pipe(v.string(), v.regex(IMAGE_ID, `${EXPECTED} for an image`)),
  alt: v.optional(textSchema, ''),
  focus: v.nullish(focusSchema),
})

const idOf = (stored: unknown): string | undefined =>
  isRecord(stored) && typeof stored.id === 'string' && isMediaId(stored.id) ? stored.id : undefined

const imagesIn = (stored: unknown, { state }: Scope): Image[] =>
  [stored].flat().flatMap((each) => {
    if (!isRecord(each) || typeof each.id !== 'string' || !IMAGE_ID.test(each.id)) return []
    const focus = each.focus && v.is(focusSchema, each.focus) ? each.focus : null
    return new Image(each.id, String(each.alt ?? ''), state?.request.variantKey, focus)
  })

const relink: Field['relink'] = (stored, linker, steps) => {
  const stays = (image: unknown, way: ValuePath): boolean => {
    const id = idOf(image)
    return !id || linker.image?.(id, way) !== null
  }
  if (Array.isArray(stored)) return stored.filter((each, index) => stays(each, [...steps, index]))
  return stays(stored, steps) ? stored : null
}

/**
 * One image from the library, written as `{ id, alt, focus }`. Templates get an `Image`, or null
 * when empty.
 *
 * @example
 * field.image('Cover')
 */
export const image = (settings?: FieldArgument<FieldSettings<never>>): Field<Image | null> => ({
  type: 'image',
  settings: settingsOf(settings),
  schema: imageSchema,
  read: (stored, scope) => (stored ? (imagesIn(stored, scope)[0] ?? null) : null),
  relink,
})

/**
 * A list of images from the library, each written as `{ id, alt, focus }`. Templates get an array
 * of `Image`, in the editor's order.
 *
 * @example
 * field.images('Photos')
 */
export const images = (settings?: FieldArgument<FieldSettings<never>>): Field<Image[]> => ({
  type: 'images',
  settings: settingsOf(settings),
  schema: v.array(imageSchema),
  read: imagesIn,
  relink,
})

/** The settings of `field.file` and `field.files`. */
export interface FileSettings extends FieldSettings<never> {
  /**
   * Limits the field to files with these extensions, or of the kinds `audio` and `video`.
   *
   * @example
   * field.files({ label: 'Handouts', accept: ['pdf', 'video'] })
   */
  accept?: readonly string[]
}

function fileSchema({ accept }: FileSettings): v.GenericSchema {
  return v.object({
    id: v.pipe(
      v.string(),
      v.check((id) => parseFileId(id) !== undefined, `${EXPECTED} for a file that is no image`),
      v.check(
        (id) => isAcceptedFile(id, accept),
        `Expected a file of the kind ${accept?.join(' or ')}`,
      ),
    ),
    name: v.optional(textSchema, ''),
  })
}

const filesIn = (stored: unknown): MediaFile[] =>
  [stored]
    .flat()
    .flatMap((each) =>
      isRecord(each) && parseFileId(String(each.id))
        ? new MediaFile(String(each.id), String(each.name ?? ''))
        : [],
    )

/**
 * One document, archive, audio or video file, written as `{ id, name }`. Templates get a
 * `MediaFile`, or null when empty.
 *
 * @example
 * field.file({ label: 'Price list', accept: ['pdf'] })
 */
export function file(argument?: FieldArgument<FileSettings>): Field<MediaFile | null> {
  const settings = settingsOf(argument)
  return {
    type: 'file',
    settings,
    schema: fileSchema(settings),
    read: (stored) => filesIn(stored)[0] ?? null,
    relink,
  }
}

/**
 * A list of files, each written as `{ id, name }`. Templates get an array of `MediaFile`, in the
 * editor's order.
 *
 * @example
 * field.files('Attachments')
 */
export function files(argument?: FieldArgument<FileSettings>): Field<MediaFile[]> {
  const settings = settingsOf(argument)
  return { type: 'files', settings, schema: v.array(fileSchema(settings)), read: filesIn, relink }
}
