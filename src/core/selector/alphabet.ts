/**
 * SQLite sorts by code point, and JavaScript has no way to get a collator's keys. So this asks the
 * collator for the order of a language's letters, and gives each a weight that sorts the same.
 */

import { fold } from '../search/words.ts'

/** From and to, for a script's basic letters and then for all of its letters. */
const SCRIPTS = [
  ['a', 'z', 'a', 'ʯ', 'ḁ', 'ỿ'],
  ['α', 'ω', 'ΐ', 'ώ'],
  ['а', 'я', 'а', 'ԯ'],
  ['\u05d0', '\u05ea', '\u05d0', '\u05ea'],
  ['\u0627', '\u064a', '\u0621', '\u06d5'],
] as const

/** Those that some language counts as one letter, the longest first. */
const DIGRAPHS = 'dzs aa ch cs dz dž gy lj ly nj ny sz ty zs'.split(' ')

/** Past every letter. */
const EXTRA = 0x10f000

const code = (letter: string): number => letter.codePointAt(0) as number

const lettersIn = ([from, to, ...rest]: readonly string[]): string[] =>
  from && to
    ? Array.from({ length: code(to) - code(from) + 1 }, (_, index) =>
        String.fromCodePoint(code(from) + index),
      )
        .filter((letter) => /[\p{Ll}\p{Lo}]/u.test(letter))
        .concat(lettersIn(rest))
    : []

export class Alphabet {
  /** Finds each letter of a text, be it a digraph, and each number. */
  readonly units: RegExp
  readonly #compare: Intl.Collator['compare']
  readonly #digraphs: string[]
  readonly #weights = new Map<string, string>()
  readonly #unlearnt = new Set<readonly string[]>(SCRIPTS)

  constructor(language: string) {
    const { compare } = new Intl.Collator(language, { sensitivity: 'base' })
    this.#compare = compare
    // The grapheme joiner keeps letters apart.
    const single = DIGRAPHS.filter((each) => compare(each, [...each].join('\u034f')) !== 0)
    // Hungarian writes szsz as ssz.
    const doubled = single
      .map((each) => each[0] + each)
      .filter((each) => compare(each, each.slice(1).repeat(2)) === 0)
    this.#digraphs = [...doubled, ...single]
    this.units = new RegExp([...this.#digraphs, String.raw`\p{Nd}+|.`].join('|'), 'gsu')
  }

  /** Undefined for what is no letter of the scripts above. */
  weightOf(letter: string): string | undefined {
    for (const script of this.#unlearnt) {
      const [, , from = '', to = '', moreFrom = from, moreTo = to] = script
      if ((letter >= from && letter <= to) || (letter >= moreFrom && letter <= moreTo))
        this.#learn(script)
    }
    return this.#weights.get(letter)
  }

  /**
   * A basic letter in its usual place weighs itself, and any other follows the last such one. So
   * weights stay when the collator learns a letter, and those of two languages can be compared.
   */
  #learn(script: readonly string[]): void {
    this.#unlearnt.delete(script)
    const compare = this.#compare
    const [first = '', last = '', ...ranges] = script
    const letters = [...lettersIn(ranges), ...(first === 'a' ? this.#digraphs : [])]
    // Some count as two letters: ß as ss, and ssz in Hungarian or alef with madda in Arabic as one twice.
    const spellings = new Map(
      letters.flatMap((letter) => {
        const single = letter.slice(1) || fold(letter)
        const parts = [[...fold(letter)], [single, single]].find(
          (each) => each.length > 1 && compare(letter, each.join('\u034f')) === 0,
        )
        return parts ? [[letter, parts] as const] : []
      }),
    )

    const groups: string[][] = []
    for (const letter of letters.filter((each) => !spellings.has(each)).sort(compare)) {
      const group = groups.at(-1)
      if (group && compare(group[0] as string, letter) === 0) group.push(letter)
      else groups.push([letter])
    }
    const basics = groups.map((group) =>
      group.find((each) => each.length === 1 && each >= first && each <= last),
    )
    // Russian, Greek and others put their own script before the Latin one.
    const lead = compare(first, 'a') < 0 ? '@' : ''
    let [anchor, extras] = [String.fromCharCode(code(first) - 1), 0]
    for (const [index, group] of groups.entries()) {
      const basic = basics[index]
      const isInPlace =
        basic &&
        basic > anchor &&
        !basics.some((other, at) => at > index && other && other > anchor && other < basic)
      if (isInPlace) [anchor, extras] = [basic, 0]
      const weight = lead + anchor + (isInPlace ? '' : String.fromCodePoint(EXTRA + extras++))
      for (const letter of group) this.#weights.set(letter, weight)
    }
    for (const [letter, parts] of spellings)
      this.#weights.set(letter, parts.map((part) => this.weightOf(part)).join(''))
  }
}
