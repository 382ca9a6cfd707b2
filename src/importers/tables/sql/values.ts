/** The values in a dump's rows. Nothing is run: the few functions that dumps use to spell a text are read as text. */
import { asBytes, type Lexer, type Token } from './lexer.ts'

/** `unknown` is what only a database could work out, with its source. */
export interface Value {
  kind: Token['kind'] | 'null' | 'default' | 'unknown'
  text: string
}

const isText = ({ kind }: Value): boolean =>
  kind === 'string' || kind === 'number' || kind === 'blob'

function call(name: string, given: readonly Value[]): string | undefined {
  const [first = '', second = '', third = ''] = given.map(({ text }) => text)
  if (!given.every(isText)) return undefined
  if (name === 'REPLACE') return second ? first.replaceAll(second, () => third) : first
  if (name === 'CHAR' || name === 'CHR')
    return asBytes(String.fromCharCode(...given.map(({ text }) => Number(text))))
  if (name === 'UNHEX') return Buffer.from(first, 'hex').toString('latin1')
  if (name === 'UNISTR')
    return first.replace(/\\(?:\\|u?([\da-f]{4}))/gi, (_, code) =>
      code ? asBytes(String.fromCharCode(Number.parseInt(code, 16))) : '\\',
    )
  return undefined
}

const MAX_NESTED = 20

function readTerm(lexer: Lexer, depth: number): Value {
  if (depth > MAX_NESTED) lexer.fail('has a value that nests too deeply')
  if (lexer.token.kind === 'end') lexer.fail('is cut short')
  if (lexer.takes('(')) {
    const inner = readValue(lexer, depth + 1)
    lexer.expect(')')
    return inner
  }
  if (lexer.sees(',') || lexer.sees(')') || lexer.sees(';'))
    lexer.fail('cannot be read: expected a value')
  const token = lexer.next()
  if (token.kind === 'mark') {
    const isSigned = /^[+-]$/.test(token.text) && lexer.token.kind === 'number'
    return isSigned
      ? { kind: 'number', text: token.text.replace('+', '') + lexer.next().text }
      : { kind: 'unknown', text: '' }
  }
  if (token.kind !== 'word') return token.kind === 'name' ? { ...token, kind: 'string' } : token
  const word = token.text.toUpperCase()
  // As in `_binary '…'` and `DATE '…'`.
  if (/^(?:string|blob)$/.test(lexer.token.kind) && /^(?:_\w+|DATE|TIMESTAMP)$/.test(word))
    return lexer.next()
  if (word === 'NULL' || word === 'DEFAULT')
    return { kind: word === 'NULL' ? 'null' : 'default', text: '' }
  if (word === 'TRUE' || word === 'FALSE') return { kind: 'string', text: word.toLowerCase() }
  if (!lexer.takes('(')) return { kind: 'unknown', text: '' }
  const given: Value[] = []
  while (!lexer.takes(')')) {
    given.push(readValue(lexer, depth + 1))
    lexer.takes(',')
  }
  const text = call(word, given)
  return { kind: text === undefined ? 'unknown' : 'string', text: text ?? '' }
}

export function readValue(lexer: Lexer, depth = 0): Value {
  const { start } = lexer
  let value = readTerm(lexer, depth)
  let isCast = false
  for (let open = 0; open > 0 || !(lexer.sees(',') || lexer.sees(')')); ) {
    if (lexer.token.kind === 'end') lexer.fail('is cut short')
    // Two texts in a row are the sign of a quote that was taken wrongly.
    if (lexer.sees(';') || (value.kind === 'string' && !isCast && lexer.token.kind !== 'mark'))
      lexer.fail('cannot be read: expected "," or ")"')
    if (lexer.takes('||')) {
      const more = readTerm(lexer, depth + 1)
      value = {
        kind: isText(value) && isText(more) ? 'string' : 'unknown',
        text: value.text + more.text,
      }
      continue
    }
    isCast ||= lexer.sees('::')
    if (!isCast) value = { kind: 'unknown', text: '' }
    open += Number(lexer.sees('(') || lexer.sees('[')) - Number(lexer.sees(')') || lexer.sees(']'))
    lexer.next()
  }
  return value.kind === 'unknown'
    ? { kind: 'unknown', text: lexer.source.slice(start, lexer.start) }
    : value
}
