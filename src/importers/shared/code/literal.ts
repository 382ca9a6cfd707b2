import { isRecord } from '../../../core/utils/json.ts'

/** A JavaScript literal, without the keys that have no value. */
export function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`
  if (!isRecord(value)) return JSON.stringify(value)
  const entries = Object.entries(value).filter(([, each]) => each !== undefined)
  const keyOf = (key: string): string =>
    /^([a-z]\w*|[1-9]\d*)$/i.test(key) ? key : JSON.stringify(key)
  return entries.length === 0
    ? ''
    : `{ ${entries.map(([key, each]) => `${keyOf(key)}: ${literal(each)}`).join(', ')} }`
}
