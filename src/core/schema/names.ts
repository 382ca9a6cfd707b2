import type { Fields } from './field.ts'

/** Names end up in stored documents, JSON paths and selectors, so they are kept plain. */
export function checkNames(kind: string, name: string, fields: Fields = {}): void {
  if (typeof name !== 'string' || !/^[a-z][\w-]*$/i.test(name)) {
    throw new TypeError(
      `"${name}" cannot name ${kind}: use a letter, then letters, digits, "-" and "_".`,
    )
  }
  for (const [key, field] of Object.entries(fields)) {
    if (!/^[a-z]\w*$/i.test(key)) {
      throw new TypeError(
        `"${key}" in "${name}" cannot name a field: use a letter, then letters, digits and "_".`,
      )
    }
    if (typeof field?.read !== 'function') {
      throw new TypeError(
        `"${key}" in "${name}" is not a field. Declare it by a call such as field.text().`,
      )
    }
  }
}

export function checkVersion(owner: string, version = 1): void {
  if (!Number.isInteger(version) || version < 1)
    throw new TypeError(`${owner} has the version ${version}. Count in whole numbers from 1.`)
}
