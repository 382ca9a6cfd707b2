/** What people type or bring: addresses and names. */

import { HttpError } from 'flexedge/module'
import { isMailAddress } from 'flexedge/modules/mail'

export const tidyAddress = (text: string): string => text.trim().toLowerCase()

export const LONGEST_NAME = 200

export const tidyName = (text: string): string =>
  text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, LONGEST_NAME)
    .toWellFormed()

const MAX_ADDRESSES = 500

/** An error that appears beside a field of a dialog. */
export const issueAt = (path: string, message: string): HttpError =>
  new HttpError(422, message, [{ path, message }])

/** From a field of a dialog, as they are typed, or pasted from a spreadsheet's column or a mail's head. */
export function addressesIn(text: string, path: string): string[] {
  const entries = text
    .replace(/"[^"\n]*"(?=\s*<)/g, '')
    .split(/[,;\r\n]/)
    .flatMap((entry) => {
      const words = entry.match(/<[^<>]*>|[^\s<]+|</g) ?? []
      // The words before an address in angle brackets are a name.
      const last = words.findLastIndex((word) => word.startsWith('<'))
      return words
        .filter((word, index) => index >= last || /[@<]/.test(word))
        .map((word) => word.replace(/^<(.+)>$/, '$1'))
    })
  const addresses = [...new Set(entries.map(tidyAddress))]
  const bad = addresses.find((address) => !isMailAddress(address))
  if (bad) throw issueAt(path, `“${bad.slice(0, 80)}” is not a mail address`)
  if (addresses.length > MAX_ADDRESSES)
    throw issueAt(path, `Enter at most ${MAX_ADDRESSES} addresses at a time`)
  return addresses
}
