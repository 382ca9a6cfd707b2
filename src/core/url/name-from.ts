import { limits } from '../config/limits.ts'
import { once } from '../utils/once.ts'
import { replaceElisions } from './elision.ts'
import { foldName } from './path.ts'

/** Leaves room for the number that tells two pages with one title apart. */
const LENGTH = limits.nameLength - 8

const allSeparators = once(() => /(?<![\p{L}\p{M}])\p{M}+|[^\p{L}\p{M}\p{N}_.\u200c]+/gu)
const separatorsButJoiners = once(
  () => /(?<![\p{L}\p{M}]|\p{Join_C})\p{M}+|[^\p{L}\p{M}\p{N}_.\p{Join_C}]+/gu,
)

/** Persian and the scripts of India spell with joiners. Elsewhere they only shape ligatures and emoji. */
const idleJoiners = once(
  () =>
    /(?<![[\u0600-\u0dff\u1000-\u109f\u1780-\u18af]&&\p{L}]\p{M}*)\p{Join_C}|(?<!\p{M})\p{Join_C}(?![\p{L}\p{M}])/gv,
)

function hyphenated(text: string, separators: RegExp): string {
  const words = text
    .replace(/['’]/g, '')
    .replace(separators, '-')
    .replace(/[-_.]{2,}/g, '-')
    .replace(/^[-_.]/, '')
  return (
    [...words]
      .slice(0, LENGTH)
      .join('')
      .replace(/[-_.]$/, '') || 'page'
  )
}

/** A page name that can be typed, for a title or a file name in whatever script. */
export function nameFrom(text: string, language = 'en'): string {
  const letters = replaceElisions(text, language, '$1 ')
    .toWellFormed()
    // Before NFKC, which would make letters of ™, and 11/2 of 1½.
    .replace(/[\p{Extended_Pictographic}\p{Me}℠]/gu, ' ')
    .replace(/[¼-¾⅐-⅞]/g, ' $&')
    .replace(/[`´‘ʻʼʹ′\u0640]|[\p{DI}--\p{Join_C}]/gv, '')
    .normalize('NFKC')
    .toLocaleLowerCase(language)
    // What lower case leaves of İ.
    .replace(/(?<=[ijį])\u0307+/g, '')
    .replace(idleJoiners(), '')
    .normalize()
  return hyphenated(letters, separatorsButJoiners()).replace(/(?<!\p{M})\p{Join_C}$/u, '')
}

/**
 * The same, but with invisible characters and symbols taken as they come. Links hold the anchors that
 * it makes, and format 1 named pages by it, so it must never change.
 */
export const literalName = (text: string): string =>
  hyphenated(foldName(text.toWellFormed().normalize('NFKC')), allSeparators())
