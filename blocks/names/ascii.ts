import transliterate from '@sindresorhus/transliterate'

/** Only German spells its umlauts out. */
const DIAERESES = new Map([
  ['ä', 'a'],
  ['ö', 'o'],
  ['ü', 'u'],
])

/**
 * Names new pages in ASCII: "Für Bücher" is `fuer-buecher` in German. What has no such spelling is left out.
 *
 * @example
 * createWorker({ templates, pageNames: asciiNames })
 */
export const asciiNames = (name: string, language: string): string =>
  transliterate(name.replace(/\p{Join_C}/gu, ''), {
    locale: language,
    customReplacements: language.startsWith('de') ? [] : [...DIAERESES],
  }).replace(/\P{ASCII}+/gu, ' ')
