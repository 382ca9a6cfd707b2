import { IMAGE_ID } from '../../core/media/names.ts'
import type { Medium } from '../../core/protocol/pages.ts'

export type Kind = 'image' | 'file'

export const kindOf = ({ id }: Pick<Medium, 'id'>): Kind => (IMAGE_ID.test(id) ? 'image' : 'file')

export const showSize = (bytes: number): string =>
  bytes < 1024 * 1024 ? `${Math.ceil(bytes / 1024)} KB` : `${(bytes / 1024 / 1024).toFixed(1)} MB`
