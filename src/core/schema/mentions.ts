import { keyOf } from '../url/path.ts'

/** All in some JSON that could be a reference: page keys and ids. It takes no schema, and so finds too much. */
export function* mentionsIn(value: unknown): Generator<string | number> {
  if (typeof value === 'number') yield value
  else if (typeof value === 'string') {
    if (value.startsWith('/')) yield keyOf(value)
    for (const [, target = ''] of value.matchAll(/data-page="([^"]*)"/g))
      yield Number(target) || keyOf(target)
  } else if (typeof value === 'object' && value !== null) {
    for (const each of Object.values(value)) yield* mentionsIn(each)
  }
}
