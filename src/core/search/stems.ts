import { stemmer as english } from '@orama/stemmers/english'
import { stemmer as german } from '@orama/stemmers/german'
import type { Language } from '../schema/languages.ts'
import type { Site } from '../schema/site.ts'
import { once } from '../utils/once.ts'
import { fold } from './words.ts'

/** Takes a word in lower case, and gives what its forms have in common. */
export type Stemmer = (word: string) => string

/** A site brings those of other languages, so that no site carries them all. */
const BUILT_IN = { en: english, de: german }
export type BuiltInStemmer = keyof typeof BUILT_IN

const stemmed = once(() => /^[\p{L}\p{M}]{1,50}$/u)

/** Gives the folded stem of a word as it is written, or ''. It remembers each, so make one for each text. */
export function stemmerFor(site: Site, language: Language): Stemmer | undefined {
  const chosen = site.stemmerOf(language)
  if (!chosen) return undefined
  const stemmer = typeof chosen === 'string' ? BUILT_IN[chosen] : chosen
  const stems = new Map<string, string>()
  return (word) => {
    if (!stems.has(word)) {
      // Stemmers need the accents.
      const plain = word
        .replace(/\p{DI}/gu, '')
        .normalize('NFKC')
        .toLocaleLowerCase(language.code)
      stems.set(
        word,
        stemmed().test(plain) ? fold(stemmer(plain)).replace(/[^\p{L}\p{M}]/gu, '') : '',
      )
    }
    return stems.get(word) as string
  }
}
