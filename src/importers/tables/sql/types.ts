import type { Column, Declared } from '../table.ts'

const TYPES: [pattern: RegExp, declared: Declared][] = [
  [/\[\]|\barray\b|^(?:interval|point|time\b(?!stamp))/, 'text'],
  [/^(?:bool|tinyint ?\(1\)|bit(?! ?\((?!1\))))/, 'boolean'],
  [/^(?:(?:tiny|small|medium|big|unsigned big )?(?:int(?:eger|\d)?|serial)|year)\b/, 'integer'],
  [/^(?:dec|numeric|number|float|double|real)/, 'number'],
  [/^(?:datetime|timestamp)/, 'datetime'],
  [/^date/, 'date'],
  [/^json/, 'json'],
  [/blob|bytea|binary/, 'binary'],
]

/** From a type as SQL spells it, such as `decimal(8,2)` or `enum('a','b')`. */
export function declaredType(type: string): Omit<Column, 'name'> {
  const name = type.trim().toLowerCase()
  if (/^(?:enum|set) ?\(/.test(name)) {
    const options = Array.from(type.matchAll(/'((?:[^']|'')*)'/g), ([, option = '']) =>
      option.replaceAll("''", "'"),
    )
    return { declared: name.startsWith('enum') ? 'options' : 'set', options }
  }
  return name ? { declared: TYPES.find(([pattern]) => pattern.test(name))?.[1] ?? 'text' } : {}
}
