import { fold } from '../search/words.ts'
import { once } from '../utils/once.ts'
import { Alphabet } from './alphabet.ts'

/** The rest of a text has no say, which keeps the index small. */
const MAX_CHARACTERS = 200

/** As collators have them: after spaces, and before numbers. */
const SIGNS = "_-‐–—,;:!¡?¿.·'‘()[]{}§¶@*/\\&#%`^°©®+±÷×<=>|~¢$£¥€"

/** An apostrophe counts, unless the text begins with it. */
const quotes = once(() => /^[\s\p{Quotation_Mark}¿¡]+|[\p{Quotation_Mark}--['‘’]]/gv)

const alphabets = new Map<string, Alphabet>()

function weigh(unit: string, alphabet: Alphabet): string {
  const letter = alphabet.weightOf(unit)
  if (letter) return letter
  const plain = fold(unit)
  if (plain !== unit)
    return (plain.match(alphabet.units) ?? []).map((part) => weigh(part, alphabet)).join('')
  if (/^\d/.test(unit)) {
    const digits = unit.replace(/^0+(?=.)/, '')
    return `0${String.fromCharCode(0x30 + digits.length)}${digits}`
  }
  if (/[\p{L}\p{M}]/u.test(unit)) return unit
  if (/\p{C}/u.test(unit) && !/\s/.test(unit)) return ''
  if (/\s/.test(unit)) return ' '
  return SIGNS.includes(unit) ? `!${String.fromCharCode(0x30 + SIGNS.indexOf(unit))}` : `#${unit}`
}

/** A text whose order by code point is that of the given one in a language. Null for an empty one. */
export function sortKey(text: string, language: string): string | null {
  const alphabet = alphabets.get(language) ?? new Alphabet(language)
  alphabets.set(language, alphabet)
  const plain = text
    .trim()
    .slice(0, MAX_CHARACTERS)
    .toWellFormed()
    .normalize()
    .toLocaleLowerCase(language)
    .replace(quotes(), '')
  const weights = (plain.match(alphabet.units) ?? []).map((unit) => weigh(unit, alphabet))
  // Where all letters are the same, accents decide.
  return text.trim() ? `${weights.join('')}\t${plain.replaceAll('\0', '')}` : null
}
