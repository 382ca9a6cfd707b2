import transliterate from '@sindresorhus/transliterate'

/** Only German spells its umlauts out. */
const DIAERESES = new Map([
  ['ä', 'a'],
  ['ö', 'o'],
  ['ü', 'u'],
])

/**
 * Spells the names of new pages in ASCII, by the rules of the page's language. In German, "Für
 * Bücher" becomes `fuer-buecher`. Characters with no ASCII spelling are left out.
 *
 * @example
 * createWorker({ templates, pageNames: asciiNames })
 */
export const asciiNames = (name: string, language: string): string =>
  transliterate(name.replace(/\p{Join_C}/gu, ''), {
    locale: language,
    customReplacements: language.startsWith('de') ? [] : [...DIAERESES],
  }).replace(/\P{ASCII}+/gu, ' ')
