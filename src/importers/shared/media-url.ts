import { MediaFile } from '../../core/media/file.ts'
import { IMAGE_ID } from '../../core/media/names.ts'

export const mediaUrl = (id: string, name: string): string =>
  IMAGE_ID.test(id) ? `/media/${id}` : new MediaFile(id, name).url
