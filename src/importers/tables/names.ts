/** The names that tables and columns get in code. `generate` and `import` agree through these. */
import transliterate from '@sindresorhus/transliterate'

/** What a selector takes for something of the page's own. */
const NATIVE =
  /^(?:id|title|name|path|template|status|sort|parent|created|modified|published|children|access|language|include|limit|start|constructor)$/

/** In lower case: `authorID`, `author_id` and `Author id` have the same. */
export const wordsIn = (name: string): string[] =>
  name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu) ?? []

/** The same as one text, for patterns. */
export const spokenName = ({ name }: { name: string }): string => wordsIn(name).join(' ')

export const asciiWords = (name: string): string[] =>
  wordsIn(transliterate(wordsIn(name).join(' '))).filter((word) => /^[a-z\d]+$/.test(word))

export const camelCase = (words: readonly string[]): string =>
  words
    .map((word, index) => (index > 0 ? word.replace(/^./, (first) => first.toUpperCase()) : word))
    .join('')

/** Good enough to match `category_id` with `categories`, since both go through it. */
export const singular = (word: string): string =>
  word === 'people'
    ? 'person'
    : word.replace(/ies$/, 'y').replace(/(?<=ss|x|ch|sh)es$|(?<![sui])s$/, '')

export const sameThing = (a: readonly string[], b: readonly string[]): boolean =>
  a.length > 0 && singular(a.join('')) === singular(b.join(''))

/** Hands out names, with a number where one is taken. */
export function namer(separator = ''): (wanted: string) => string {
  const taken = new Set<string>()
  return (wanted) => {
    let name = wanted
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = wanted + separator + count
    taken.add(name.toLowerCase())
    return name
  }
}

/** `author` for a reference in `author_id`, and `bookId` for the `id` of `books`. */
export function fieldName(
  table: string,
  column: string,
  index: number,
  isReference: boolean,
): string {
  const words = asciiWords(column)
  if (isReference && words.length > 1 && words.at(-1) === 'id') words.pop()
  const name = camelCase(words)
  if (/^[a-z]/.test(name) && !NATIVE.test(name)) return name
  const owner = asciiWords(table).at(-1) ?? ''
  return name
    ? camelCase([/^[a-z]/.test(owner) ? singular(owner) : 'row', ...words])
    : `column${index + 1}`
}

/** "Shelf mark" for `shelf_mark`. One with spaces or capitals was written to be read. */
export const labelOf = (name: string): string =>
  /\s|^\p{Lu}+$/u.test(name)
    ? name
    : wordsIn(name)
        .join(' ')
        .replace(/^./u, (first) => first.toUpperCase()) || name
