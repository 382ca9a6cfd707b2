/** `{title}`, `{owner.title}`, `{categories.count}` and `{nickname|title}` in a line of text. */

export type Lookup = (holder: unknown, name: string) => unknown

const PLACEHOLDER = /\{(\w+(?:[.*|]\w+)*)\}/

export const hasPlaceholder = (text: string): boolean => PLACEHOLDER.test(text)

/** The paths in a text's placeholders, fallbacks included. */
export const placeholdersIn = (text: string): string[] =>
  text.split(PLACEHOLDER).flatMap((part, index) => (index % 2 ? part.split('|') : []))

const isList = (value: unknown): value is Iterable<unknown> =>
  typeof value === 'object' && value !== null && Symbol.iterator in value

function step(holder: unknown, name: string, lookup: Lookup): unknown {
  if (!isList(holder)) return holder == null ? undefined : lookup(holder, name)
  return name === 'count'
    ? [...holder].length
    : Array.from(holder, (member) => step(member, name, lookup))
}

/** The value at `a.b` or `a*b`. On a list, a step is taken on each member. */
export const valueAt = (holder: unknown, path: string, lookup: Lookup): unknown =>
  path.split(/[.*]/).reduce((value, name) => step(value, name, lookup), holder)

/** A value as plain text. Lists are joined by commas. */
export const textOf = (value: unknown, print: (single: unknown) => string): string =>
  isList(value)
    ? Array.from(value, (member) => textOf(member, print))
        .filter(Boolean)
        .join(', ')
    : value == null
      ? ''
      : print(value)

/** The text between placeholders at even indexes, and their values at odd ones. */
export const fill = (template: string, resolve: (path: string) => string): string[] =>
  template
    .split(PLACEHOLDER)
    .map((part, index) =>
      index % 2 ? (part.split('|').values().map(resolve).find(Boolean) ?? '') : part,
    )
