import type { Content } from '../../protocol/pages.ts'
import { storedItems } from '../../schema/stored-items.ts'
import type { Fault } from '../../utils/errors.ts'

/** The server names items by position. These keys use their ids, which stay as they move: `content.a1.text`. */
export function faultsByPlace(faults: readonly Fault[], { fields }: Content): Map<string, string> {
  return new Map(
    faults.toReversed().map(({ path, message }) => {
      const [top = '', name = '', index, , inner] = path.split('.')
      const id = storedItems(fields[name])[Number(index)]?.id
      return [top === 'fields' ? [name, id, id && inner].filter(Boolean).join('.') : top, message]
    }),
  )
}
