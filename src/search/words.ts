/** One meaning of "ignoring case and accents", for selectors and search, in SQL and in memory. */

const ASCII = /^[\t-~]*$/
/** Latin, Greek and Cyrillic accents, Hebrew and Arabic vowel points, and the soft hyphen. */
const ACCENTS = /[\u0300-\u036f]|[\u05b0-\u05bd]|[\u064b-\u065f]|\u00ad/g
/** Letters that Unicode does not take apart. */
const LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
  ς: 'σ',
  '’': "'",
}

export function fold(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase()
  return text
    .toWellFormed()
    .normalize('NFKD')
    .toLowerCase()
    .replace(ACCENTS, '')
    .replace(/[ßæœøłđðþıς’\0]/g, (letter) => LETTERS[letter] ?? ' ')
    .normalize()
}

const UNSPACED = String.raw`[[\p{scx=Hani}\p{scx=Hira}\p{scx=Kana}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}]&&[\p{L}\p{N}]]`

/** In scripts that put no spaces between words, each character counts as one, and a word as a phrase. */
export const WORD = new RegExp(
  String.raw`${UNSPACED}[\p{M}\uff9e\uff9f]*|[[\p{L}\p{N}\p{M}\u00ad]--${UNSPACED}]+`,
  'gv',
)

export const wordsOf = (text: string): string[] => fold(text).match(WORD) ?? []
