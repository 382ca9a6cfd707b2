/** All the ways in which fields point at pages: references, links, and the pages that selectors name. */

import { parseAddress, urlOf } from '../url/path.ts'
import { type Linker, type Target, targetKey } from './field.ts'

/** Another page to point at, by its id and by its key. */
export type Retarget = (target: Target) => { id: Target; key: string } | undefined

/** A linker that points each of them elsewhere, in the form that it has. `find` gets ids and keys. */
export const retargeting = (find: Retarget): Linker => ({
  page: ({ target }) => find(targetKey(target))?.id ?? target,
  address(url) {
    const [key, suffix] = parseAddress(url) ?? []
    const found = key && find(key)
    return found ? urlOf(found.key) + suffix : url
  },
  selected: (target) => find(target)?.[typeof target === 'number' ? 'id' : 'key'] ?? target,
})
