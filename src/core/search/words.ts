/** One meaning of "ignoring case and accents", for selectors and search, in SQL and in memory. */

import { once } from '../utils/once.ts'

const ASCII = /^[\t-~]*$/

/** Such as the soft hyphen. The two that part words are not among them. */
const INVISIBLE = String.raw`[\p{DI}--[\u200b\u200c]]`

/** Latin, Greek and Cyrillic accents, Hebrew and Arabic vowel points, and the stroke that stretches Arabic. */
const ignored = once(
  () =>
    new RegExp(String.raw`[\u0300-\u036f[[\u0591-\u065f]&&\p{Mn}]\u0670\u0640${INVISIBLE}]`, 'gv'),
)

/** Letters that Unicode does not take apart, and those that Arabic, Persian and Urdu keyboards type differently. */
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
  ʼ: "'",
  '♯': '#',
  '\0': ' ',
  '\u064a': '\u06cc',
  '\u0649': '\u06cc',
  '\u0643': '\u06a9',
  '\u0671': '\u0627',
  '\u0629': '\u0647',
  '\u06d5': '\u0647',
  '\u06c1': '\u0647',
}

const replaced = once(
  () => new RegExp(String.raw`[${Object.keys(LETTERS).join('')}[\p{Nd}--\d]]`, 'gv'),
)

/** Each script has its digits in a row, from zero. */
function digitValue(digit: string): string {
  const code = digit.codePointAt(0) as number
  let zero = code
  while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero--
  return String((code - zero) % 10)
}

export function fold(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase()
  return text
    .toWellFormed()
    .normalize('NFKD')
    .toLowerCase()
    .replace(ignored(), '')
    .replace(replaced(), (found) => LETTERS[found] ?? digitValue(found))
    .normalize()
}

const UNSPACED = String.raw`[[\p{scx=Hani}\p{scx=Hira}\p{scx=Kana}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}]&&[\p{L}\p{N}]]`

/** C++, C# and A+ are other words than their letters. */
const SIGNED = String.raw`[a-zA-Z](?:\+\+|[+#♯](?![\p{L}\p{N}]))`

/** In scripts that put no spaces between words, each character counts as one, and a word as a phrase. */
const wordPattern = once(
  () =>
    new RegExp(
      String.raw`${SIGNED}|${UNSPACED}[\p{M}\uff9e\uff9f]*|[[\p{L}\p{N}\p{M}${INVISIBLE}]--${UNSPACED}--ʼ]+`,
      'gv',
    ),
)

export const wordsOf = (text: string): string[] => fold(text).match(wordPattern()) ?? []

/** What holds Wi-Fi, O'Brien and U.S.A. together, but not 3.5 or 10-20. */
const jointPattern = once(
  () => /(?<=[\p{L}\p{M}])[.&](?=\p{L})|[-‐‑'’ʼ`´·\u200b\u200c](?:(?<!\p{N}.)|(?!\p{N}))/uy,
)
const MAX_PARTS = 5

/** A stretch of some text, as it is written. */
export interface Word {
  text: string
  from: number
  to: number
  /** The compounds that end with it, without their joints, the longest first: `WiFi` for the `Fi` of Wi-Fi. */
  compounds: Omit<Word, 'compounds'>[]
}

export function* wordsIn(text: string): Generator<Word, undefined> {
  const [word, joint] = [wordPattern(), jointPattern()]
  let last: Word | undefined
  for (;;) {
    // Not by `matchAll`, which copies the pattern for each text.
    word.lastIndex = last?.to ?? 0
    const match = word.exec(text)
    if (!match) return
    const { 0: found, index: from } = match
    const to = from + found.length
    joint.lastIndex = from - 1
    const parts = last?.to === from - 1 && joint.test(text) ? [...last.compounds, last] : []
    const compounds = parts
      .slice(1 - MAX_PARTS)
      .map((part) => ({ text: part.text + found, from: part.from, to }))
    last = { text: found, from, to, compounds }
    yield last
  }
}
