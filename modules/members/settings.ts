import { field } from 'flexedge'
import type { ByLanguage } from './options.ts'

type Setting = ReturnType<typeof field.text>

/** Sentences in English and German as a block's settings, which a site can replace. */
export const toSettings = <Key extends string>(
  messages: Readonly<Record<Key, readonly [string, string]>>,
): Record<Key, Setting> =>
  Object.fromEntries(
    Object.entries<readonly [string, string]>(messages).map(([key, [english, de]]) => [
      key,
      field.text({ default: english, translations: { de } }),
    ]),
  ) as Record<Key, Setting>

/** Messages that are given for one language leave those of the others as they are. */
export function replaceMessages<Key extends string>(
  own: Record<Key, Record<string, string>>,
  given: Partial<Record<Key, ByLanguage>> = {},
): Record<Key, ByLanguage> {
  const entries = Object.entries<Record<string, string>>(own).map(([key, messages]) => {
    const replacement: ByLanguage | undefined = given[key as Key]
    return [key, typeof replacement === 'string' ? replacement : { ...messages, ...replacement }]
  })
  return Object.fromEntries(entries)
}
