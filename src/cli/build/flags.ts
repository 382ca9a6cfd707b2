/** Reads wrangler's flags without knowing them all. */

/** Wrangler also takes `--dryRun`, `--e` and `-e=staging`. */
export const normalized = (word: string): string =>
  word
    .replace(/^--[a-z][\w-]*/, (flag) => flag.replace(/[A-Z]/g, (up) => `-${up.toLowerCase()}`))
    .replace(/^--?e(?==|$)/, '--env')
    .replace(/^--?c(?==|$)/, '--config')

export class WranglerFlags {
  /** Each flag with the words that follow it. */
  readonly #groups: { name: string; values: string[]; words: string[] }[] = [
    { name: '', values: [], words: [] },
  ]

  constructor(words: readonly string[]) {
    for (const word of words) {
      const [, no, name, value] = /^--?(no-)?([^=]*)(?:=(.*))?$/s.exec(normalized(word)) ?? []
      if (name !== undefined) this.#groups.push({ name, values: [], words: [] })
      const group = this.#groups.at(-1)
      const given = name === undefined ? word : no ? 'false' : value
      if (given !== undefined) group?.values.push(given)
      group?.words.push(word)
    }
  }

  #named(names: readonly string[]): { values: string[] }[] {
    return this.#groups.filter(({ name }) => names.includes(name))
  }

  count(name: string): number {
    return this.#named([name]).length
  }

  text(name: string): string | undefined {
    return this.#named([name]).at(-1)?.values[0]
  }

  boolean(name: string): boolean | undefined {
    return this.count(name) > 0 ? this.text(name) !== 'false' : undefined
  }

  /** Such a flag takes all words up to the next. */
  list(...names: string[]): string[] | undefined {
    const groups = this.#named(names)
    return groups.length > 0 ? groups.flatMap(({ values }) => values) : undefined
  }

  /** For `--define KEY:VALUE`. */
  pairs(name: string): Record<string, string> {
    const pairs = (this.list(name) ?? []).map((pair) => pair.split(/:(.*)/s))
    return Object.fromEntries(pairs.map(([key, value = '']) => [key, value]))
  }

  /** A script that takes the place of `main`. */
  get script(): string | undefined {
    return this.#groups
      .filter(({ name }) => !['define', 'alias', 'var', 'outfile', 'message'].includes(name))
      .flatMap(({ values }) => values)
      .find((value) => /\.[cm]?[jt]sx?$/.test(value))
  }

  /** The words, without these flags and the one value of each. */
  without(...names: string[]): string[] {
    return this.#groups.flatMap(({ name, values, words }) =>
      names.includes(name) ? values.slice(1) : words,
    )
  }
}
