import { stemmer as english } from '@orama/stemmers/english'
import { stemmer as german } from '@orama/stemmers/german'
import type { Language } from '../schema/languages.ts'
import type { Site } from '../schema/site.ts'
import { once } from '../utils/once.ts'
import { type Analyzer, contractUmlauts } from './forms.ts'
import { fold } from './words.ts'

/** Takes a word in lower case, and gives what its forms have in common. */
export type Stemmer = (word: string) => string

/** The library leaves the plural of Schüssel as it is. */
const stemGerman: Stemmer = (word) => german(contractUmlauts(word).replace(/eln$/, 'el'))

/** A site brings those of other languages, so that no site carries them all. */
const BUILT_IN = { en: english, de: stemGerman }
export type BuiltInStemmer = keyof typeof BUILT_IN

const stemmed = once(() => /^[\p{L}\p{M}]{1,50}$/u)

/** Letters whose lower case is the same in every language. Turkish has another for `I`. */
const PLAIN = /^[a-zA-HJ-Z]{1,50}$/

const lettersOf = (stem: string): string => fold(stem).replace(/[^\p{L}\p{M}]/gu, '')

/** Gives the folded stem of a word as it is written, or ''. */
function stemmerFor(site: Site, language: Language): Stemmer | undefined {
  const chosen = site.stemmerOf(language)
  if (!chosen) return undefined
  const stemmer = typeof chosen === 'string' ? BUILT_IN[chosen] : chosen
  const stemOf = (word: string): string => {
    if (PLAIN.test(word)) return lettersOf(stemmer(word.toLowerCase()))
    // Stemmers need the accents.
    const lowered = word
      .replace(/\p{DI}/gu, '')
      .normalize('NFKC')
      .toLocaleLowerCase(language.code)
    return stemmed().test(lowered) ? lettersOf(stemmer(lowered)) : ''
  }
  const stems = new Map<string, string>()
  return (word) => {
    if (!stems.has(word)) stems.set(word, stemOf(word))
    return stems.get(word) as string
  }
}

/** Its stemmer remembers each word, so make one for each text. */
export const analyzerFor = (site: Site, language: Language): Analyzer => ({
  language: language.code,
  stem: stemmerFor(site, language),
})
