/** WordPress's main menu as the links of ours. */

import { isSafeLink } from '../../core/markup/link.ts'
import type { Note } from '../../core/protocol/import-notes.ts'
import { pathOf } from '../../core/url/path.ts'
import { type Block, innerBlocks, parseBlocks } from './blocks.ts'
import type { Written } from './content.ts'
import { type Item, metaOf, plainText } from './export.ts'
import { ItemLinks, type SiteLinks } from './links.ts'
import type { UrlMap } from './url-map.ts'

const MAX_DEPTH = 10

interface Entry {
  depth: number
  text: string
  /** The key of its page, or else an address. */
  key?: string
  url: string
  place: string
}

function classicEntries(items: readonly Item[], urlMap: UrlMap, parent = '0', depth = 0): Entry[] {
  const parentOf = (item: Item): string => {
    const id = metaOf(item, '_menu_item_menu_item_parent')
    return id !== item.id && items.some((other) => other.id === id) ? id : '0'
  }
  return items
    .filter((item) => parentOf(item) === parent)
    .flatMap((item) => {
      const [type, kind, id, url] = ['type', 'object', 'object_id', 'url'].map((name) =>
        metaOf(item, `_menu_item_${name}`),
      )
      const key =
        type === 'taxonomy'
          ? urlMap.terms.values().find((term) => term.id === id && term.taxonomy === kind)?.key
          : type === 'post_type'
            ? urlMap.keys.get(id ?? '')
            : undefined
      return [
        { depth, text: item.title, key, url: url ?? '', place: item.place },
        ...classicEntries(items, urlMap, item.id, depth + 1),
      ]
    })
}

/** As a block theme has it. */
const blockEntries = (blocks: readonly Block[], place: string, depth = 0): Entry[] =>
  blocks.flatMap((block) => [
    {
      depth,
      text: plainText(String(block.attributes.label ?? block.name)),
      url: String(block.attributes.url ?? (block.name === 'home-link' ? '/' : '')),
      place,
    },
    ...blockEntries(innerBlocks(block), place, depth + 1),
  ])

/** The export does not say which menu the theme showed, so it is the one that is named so, or else the longest. */
export async function menuOf(
  all: readonly Item[],
  site: SiteLinks,
  notes: Note[],
): Promise<Written[]> {
  const published = all.filter(({ status }) => status === 'publish')
  const classic = Map.groupBy(
    published.filter(({ type }) => type === 'nav_menu_item').sort((a, b) => a.order - b.order),
    ({ terms }) => terms[0]?.name ?? '',
  )
  const menus = [
    ...Array.from(classic, ([name, items]) => ({
      name,
      entries: classicEntries(items, site.urlMap),
    })),
    ...published
      .filter(({ type }) => type === 'wp_navigation')
      .map(({ title, content, place }) => ({
        name: title,
        entries: blockEntries(
          parseBlocks(content).filter((part) => typeof part !== 'string'),
          place,
        ),
      })),
  ]
  const isMain = (name: string): number => Number(/main|primary|header|haupt/i.test(name))
  const [main, ...others] = menus.sort(
    (a, b) => isMain(b.name) - isMain(a.name) || b.entries.length - a.entries.length,
  )
  for (const { name } of others)
    notes.push({
      kind: 'skipped',
      place: `The menu "${name}"`,
      message: `The site has one menu, which is "${main?.name}"`,
    })

  const links: Written[] = []
  for (const { depth, text, key, url, place } of main?.entries ?? []) {
    const target = url
      ? await new ItemLinks(site, (kind, message) => notes.push({ kind, place, message })).link(url)
      : undefined
    const page = key ? pathOf(key) : target?.href.includes('#') ? undefined : target?.page
    const address = target?.href ?? url
    if (page || (address && isSafeLink(address)))
      links.push({
        type: 'menu-link',
        depth: Math.min(depth, MAX_DEPTH),
        fields: { text, ...(page ? { page } : { url: address }) },
      })
    else
      notes.push({
        kind: 'link',
        place,
        message: `The menu's entry${text && ` "${text}"`} leads to nothing in the export, and is left out`,
      })
  }
  return links
}
