/**
 * A page's key is its names in lower case and composed form, between slashes: `/sitemap.xml/`.
 * Its path is the key as people write it (`/sitemap.xml`), and its URL the path percent-encoded.
 */

import { limits } from '../config/limits.ts'
import { once } from '../utils/once.ts'

/** Letters and digits of any script, with the joiners and dots that some scripts spell with. */
const anyName = once(() => /^(?!\.)(?:[\p{L}\p{M}\p{N}_.·・་-]|\u200c|\u200d)+$/u)
/** Tried first, since the expression above takes an isolate a while to compile. */
const ASCII_NAME = /^[\w-][\w.-]*$/
const FILE_EXTENSION = /\.[a-z][a-z\d]+\/$/i
/** Most keys are their own URLs, and `encodeURI` is slow. */
const PLAIN_KEY = /^[\w/-]*$/
const RESERVED = ['api', 'admin', 'webhooks', 'media']

export const foldName = (name: string): string => name.toLowerCase().normalize()

export const isName = (name: string): boolean =>
  (ASCII_NAME.test(name) || anyName().test(name)) &&
  (name.length <= limits.nameLength || [...name].length <= limits.nameLength)

export const isReserved = (firstName = ''): boolean => RESERVED.includes(foldName(firstName))

export const namesOf = (path: string): string[] => path.split('/').filter(Boolean)

export const joinNames = (names: readonly string[]): string =>
  names.length === 0 ? '/' : `/${names.join('/')}/`

export const keyOf = (path: string): string => joinNames(namesOf(path).map(foldName))

export const pathOf = (key: string): string => (FILE_EXTENSION.test(key) ? key.slice(0, -1) : key)

export const urlOf = (key: string): string => (PLAIN_KEY.test(key) ? key : encodeURI(pathOf(key)))

export const nameOf = (key: string): string =>
  key.slice(key.lastIndexOf('/', key.length - 2) + 1, -1)

/** The key that the page at `path` has once it is moved below `parent`. */
export const keyBelow = (parent: string, path: string): string =>
  `${keyOf(parent)}${nameOf(keyOf(path))}/`

export const parentKey = (key: string): string | undefined =>
  key === '/' ? undefined : key.slice(0, key.lastIndexOf('/', key.length - 2) + 1)

/** The keys from the root down to this one. */
export function lineage(key: string): string[] {
  const keys: string[] = []
  for (let end = 0; end >= 0; end = key.indexOf('/', end + 1)) keys.push(key.slice(0, end + 1))
  return keys
}

/** Those of some keys that have no other above them. */
export function topmost(keys: readonly string[]): string[] {
  const all = new Set(keys)
  return [...all].filter((key) => lineage(key).find((above) => all.has(above)) === key)
}

/** The first text that sorts after a key and all its descendants: `0` follows `/`. */
export const subtreeEnd = (key: string): string => `${key.slice(0, -1)}0`

/** The names in a URL's path, decoded and composed; undefined if an escape is malformed. */
export function decodeNames(pathname: string): string[] | undefined {
  try {
    return namesOf(pathname).map((name) => decodeURIComponent(name).normalize())
  } catch {
    return undefined
  }
}

/** The key that an address on the site itself names, and what follows its path. */
export function parseAddress(url: string): [key: string, suffix: string] | undefined {
  const [, path = '', suffix = ''] = /^(\/(?!\/)[^?#]*)(.*)$/s.exec(url) ?? []
  const names = path && decodeNames(path)
  return names ? [keyOf(joinNames(names)), suffix] : undefined
}

/** Part of a URL without its escapes, or as it is if one is malformed. */
export function unescaped(part: string): string {
  try {
    return decodeURIComponent(part)
  } catch {
    return part
  }
}

/** One spelling for all the ways to escape a URL path. */
export function plainlyEscaped(pathname: string): string {
  try {
    return encodeURI(decodeURIComponent(pathname))
  } catch {
    return encodeURI(pathname.toWellFormed())
  }
}

/** Why no page can have these names, if there is a reason. */
export function pathProblem(names: readonly string[]): string | undefined {
  const bad = names.find((name) => !isName(foldName(name)))
  if (bad !== undefined) {
    return `"${bad.slice(0, 140)}" is not a page name: expected up to ${limits.nameLength} letters, digits, "-", "_" and ".", with no leading dot`
  }
  if (isReserved(names[0])) return `/${names[0]} is reserved: a page cannot live there`
  if (names.length > limits.pathDepth) return `A path has at most ${limits.pathDepth} names`
  if (encodeURI(joinNames(names)).length > limits.pathLength) {
    return `A path has at most ${limits.pathLength} characters once percent-encoded`
  }
  return undefined
}
