import { stemmer as english } from '@orama/stemmers/english'
import { stemmer as german } from '@orama/stemmers/german'
import { once } from '../utils/once.ts'
import { fold } from './words.ts'

/** Takes a word in lower case, and gives what its forms have in common. */
export type Stemmer = (word: string) => string

/** A site brings those of other languages, so that no site carries them all. */
export const STEMMERS: Readonly<Record<string, Stemmer>> = { en: english, de: german }

const stemmed = once(() => /^[\p{L}\p{M}]{1,50}$/u)

/** Gives the folded stem of a word as it is written, or ''. It remembers each, so make one for each text. */
export function stemming(stemmer: Stemmer, language: string): Stemmer {
  const stems = new Map<string, string>()
  return (word) => {
    if (!stems.has(word)) {
      // Stemmers need the accents.
      const plain = word
        .replace(/\p{DI}/gu, '')
        .normalize('NFKC')
        .toLocaleLowerCase(language)
      stems.set(
        word,
        stemmed().test(plain) ? fold(stemmer(plain)).replace(/[^\p{L}\p{M}]/gu, '') : '',
      )
    }
    return stems.get(word) as string
  }
}
