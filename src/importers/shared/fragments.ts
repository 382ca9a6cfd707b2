/** Each generator makes the ids of headings in its own way. This finds the heading that a link's fragment means. */
import { ANCHOR_PREFIX, Anchors, targetsIn } from '../../core/markup/anchors.ts'
import { literalName } from '../../core/url/name-from.ts'

/**
 * The places in a file that a link's fragment can point to.
 *
 * @example
 * const ids = readMetadata('intro.md', await request.bytes()).targets?.ids
 */
export interface LinkTargets {
  /** The ids in the file. */
  ids: string[]
  /** The text of each heading that has no id. */
  headings: string[]
  /** The names that stand for the top of the page, such as its title. */
  top: string[]
}

/** What all of those ways leave of a text. */
export const looseName = (text: string): string =>
  text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '')

/** The name that GitHub gives a heading, as most generators do. */
const commonName = (text: string): string =>
  text
    .trim()
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, '')
    .replaceAll(' ', '-')

export const linkTargetsIn = (markup: string, top: string[] = []): LinkTargets => ({
  ...targetsIn(markup),
  top,
})

/** The id that the target has once it is printed. It is '' for the top of the page. */
export function findAnchor(
  { ids, headings, top }: LinkTargets,
  fragment: string,
): string | undefined {
  const anchors = new Anchors()
  const printed = [
    ...Array.from(new Set(ids), (id) => [id, anchors.claim(id)] as const),
    ...headings.map((text) => [text, anchors.claim(text)] as const),
  ]
  const fitting = (name: string, fold: (text: string) => string): string[] =>
    printed.flatMap(([text, id]) => (fold(text) === fold(name) ? id : []))
  if (top.some((name) => looseName(name) === looseName(fragment)) && !ids.includes(fragment))
    return fitting(fragment, literalName).length > 0 ? ANCHOR_PREFIX + literalName(fragment) : ''
  // The second of two equal headings is `name-1` or `name_1`. The title counts as the first.
  const [, name = '', count] = /^(.+)[-_](\d+)$/.exec(fragment) ?? []
  const repeated = (fold: (text: string) => string): string | undefined => {
    const skipped = Number(top.some((each) => fold(each) === fold(name)))
    return count ? fitting(name, fold)[Number(count) - skipped] : undefined
  }
  // `image.size()` and `ImageSize` share a name there, which then means the first of them.
  const isCommon = fragment === commonName(fragment) && !ids.includes(fragment)
  return (
    (isCommon ? fitting(fragment, commonName)[0] : undefined) ??
    fitting(fragment, String)[0] ??
    fitting(fragment, literalName)[0] ??
    fitting(fragment, looseName)[0] ??
    repeated(commonName) ??
    repeated(looseName)
  )
}
