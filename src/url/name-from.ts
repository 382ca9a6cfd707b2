import { limits } from '../config/limits.ts'
import { foldName } from './path.ts'

/** Leaves room for the number that tells two pages with one title apart. */
const LENGTH = limits.nameLength - 8

/** A page name for a title or a file name, in whatever script that is. */
export function nameFrom(text: string): string {
  const words = foldName(text.toWellFormed().normalize('NFKC'))
    .replace(/['’]/g, '')
    .replace(/(?<![\p{L}\p{M}])\p{M}+|[^\p{L}\p{M}\p{N}_.\u200c]+/gu, '-')
    .replace(/[-_.]{2,}/g, '-')
    .replace(/^[-_.]/, '')
  return (
    [...words]
      .slice(0, LENGTH)
      .join('')
      .replace(/[-_.]$/, '') || 'page'
  )
}
