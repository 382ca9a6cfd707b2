/** PCRE's characters and sets of them, as source for a RegExp with the `v` flag. */

export const unsupported = (construct: string): SyntaxError =>
  new SyntaxError(`${construct} has no JavaScript equivalent`)

export const literal = (char: string): string =>
  /\w/.test(char) ? char : `\\u{${char.codePointAt(0)?.toString(16)}}`

/** Each set in ASCII, and as the `u` flag widens it. */
const NAMED_SETS: Record<string, [ascii: string, unicode?: string]> = {
  alnum: ['A-Za-z0-9', '\\p{L}\\p{N}'],
  alpha: ['A-Za-z', '\\p{L}'],
  ascii: ['\\x00-\\x7f'],
  blank: [' \\t', '\\p{Zs}\\t'],
  cntrl: ['\\x00-\\x1f\\x7f', '\\p{Cc}'],
  digit: ['0-9', '\\p{Nd}'],
  graph: ['\\x21-\\x7e', '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}'],
  lower: ['a-z', '\\p{Ll}'],
  print: ['\\x20-\\x7e', '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Zs}'],
  punct: ['[\\p{ASCII}&&[\\p{P}\\p{S}]]', '\\p{P}[\\p{ASCII}&&\\p{S}]'],
  space: [' \\t-\\r', '\\p{Z}\\t-\\r\\x85'],
  upper: ['A-Z', '\\p{Lu}'],
  word: ['A-Za-z0-9_', '\\p{L}\\p{N}_'],
  xdigit: ['0-9A-Fa-f'],
}
const SHORTHANDS: Record<string, string> = { d: 'digit', h: 'blank', s: 'space', w: 'word' }
const CONTROLS: Record<string, string> = { a: '07', e: '1b', f: '0c', n: '0a', r: '0d', t: '09' }

export function namedSet(name: string, negated: boolean, unicode: boolean): string {
  if (!Object.hasOwn(NAMED_SETS, name)) throw new SyntaxError(`[:${name}:] is not a POSIX class`)
  const [ascii, wide = ascii] = NAMED_SETS[name] as [string, string?]
  return `[${negated ? '^' : ''}${unicode ? wide : ascii}]`
}

function property(name: string, negated: boolean): string {
  const known = name === 'L&' ? 'LC' : name
  const isScript = known.length > 2 && known !== 'Any' && !known.includes('=')
  return `\\${negated ? 'P' : 'p'}{${isScript ? 'scx=' : ''}${known}}`
}

/** One escape that stands for a character or a set, backslash included. */
export const ESCAPE = /\\(?:[xopP]\{[^}]*\}|x[\da-fA-F]{0,2}|0[0-7]{0,2}|[pP][A-Z]|c[ -~]|.)/suy

export function translateEscape(source: string, unicode: boolean): string {
  const [kind = '', ...tail] = source.slice(1)
  const argument = tail.join('').replace(/^\{|\}$/g, '')
  const lower = kind.toLowerCase()
  const shorthand = SHORTHANDS[lower]
  const codePoint = (value: number): string => `\\u{${value.toString(16)}}`

  if (!/[a-z\d]/i.test(kind)) return literal(kind)
  if (shorthand) return namedSet(shorthand, kind !== lower, unicode)
  if (kind in CONTROLS) return `\\x${CONTROLS[kind]}`
  if (kind === 'x') return `\\u{${argument || 0}}`
  if (kind === '0' || kind === 'o') return codePoint(Number.parseInt(`0${argument}`, 8))
  if (kind === 'c' && argument) return codePoint(argument.toUpperCase().charCodeAt(0) ^ 64)
  if (lower === 'v') return `[${kind === 'V' ? '^' : ''}\\n-\\r\\x85\\u2028\\u2029]`
  if (lower === 'p')
    return property(argument.replace('^', ''), (kind === 'P') !== (argument[0] === '^'))
  throw unsupported(source)
}

const SET_MEMBER = new RegExp(`\\[:(\\^?)(\\w+):\\]|\\\\Q(.*?)\\\\E|${ESCAPE.source}|.`, 'gsu')

/** Translates what stands between `[` (or `[^`) and `]`. */
export function translateSet(body: string, unicode: boolean): string {
  const members = Array.from(body.matchAll(SET_MEMBER), ([text, negated, name, quoted]) => {
    if (name) return namedSet(name, negated === '^', unicode)
    if (quoted !== undefined) return Array.from(quoted, literal).join('')
    if (text === '\\b') return '\\x08'
    if (text[0] === '\\') return translateEscape(text, unicode)
    return text === '-' ? text : literal(text)
  })
  const isCharacter = (member = '['): boolean => !/^(\[|\\p)/i.test(member)
  let source = ''
  for (let index = 0; index < members.length; index++) {
    const [from, dash, to] = members.slice(index, index + 3).map((m) => (m === '-' ? '\\-' : m))
    const isRange = dash && members[index + 1] === '-' && isCharacter(from) && isCharacter(to)
    source += isRange ? `${from}-${to}` : from
    if (isRange) index += 2
  }
  return source
}
