/** A post's content as our blocks. What has no block of its own, or more than that holds, becomes rich text. */

import { Parser } from 'htmlparser2'
import { escapeText } from '../../core/html/html.ts'
import { visibleText } from '../../core/markup/text-index.ts'
import { excerptOf, type Warn } from '../../core/protocol/import-notes.ts'
import type { Stored } from '../../core/utils/json.ts'
import { own } from '../../core/utils/json.ts'
import { toRichText } from '../shared/rich-text.ts'
import { withParagraphs } from '../shared/text/paragraphs.ts'
import {
  type Block,
  elementsIn,
  htmlOf,
  innerBlocks,
  isHidden,
  ownHtml,
  parseBlocks,
} from './blocks.ts'
import { type Item, plainText } from './export.ts'
import { LEAVES, type Leaf } from './leaves.ts'
import { footnotesOf, type ItemLinks } from './links.ts'
import { convertAddressLines, convertShortcodes, type Surroundings } from './shortcodes.ts'

export interface Written {
  type: string
  depth: number
  fields: Stored
}

export interface ContentContext extends Surroundings {
  item: Item
  links: ItemLinks
  /** The types of block that the site has. */
  types: ReadonlySet<string>
  reusable: ReadonlyMap<string, Item>
  /** The selector for the latest posts. */
  posts: string
}

/** Plugins that show something only to some visitors are known by such names. */
const RESTRICTING =
  /member|restrict|private|premium|paywall|protect|subscri|logged|hide|hidden|locked|access|mepr|s2if|passster|ppwp|content_control|eyesonly|role|student|visitor|visibility/i
/** Their HTML says all that they mean. */
const TEXT_BLOCKS =
  /^(?:paragraph|list|quote|pullquote|table|preformatted|verse|html|heading|code|image|separator|button|video|audio|file|subhead|text-columns)$/
const WRAPPERS =
  /^(?:buttons|cover(?:-image)?|media-text|social-links|navigation|navigation-submenu|column|group|columns|gallery|details)$/
const MAX_DEPTH = 20
const COLUMNS = ['2:1', '1:2', '3:1', '1:3', '1:2:1', '1:1', '1:1:1', '1:1:1:1']

/** The grid's proportions that are nearest to some widths in percent. */
function proportionsOf(widths: readonly number[]): string {
  const distance = (option: string): number => {
    const parts = option.split(':').map(Number)
    const whole = parts.reduce((sum, part) => sum + part)
    return parts.reduce(
      (sum, part, index) =>
        sum + Math.abs((100 * part) / whole - (widths[index] || 100 / parts.length)),
      0,
    )
  }
  const fitting = COLUMNS.filter(
    (option) => option.split(':').length === Math.max(Math.min(widths.length, 4), 2),
  )
  return fitting.sort((a, b) => distance(a) - distance(b))[0] as string
}

export class Content {
  readonly blocks: Written[] = []
  /** The name of something in it that may show content only to some. */
  restrictedBy: string | undefined
  readonly #context: ContentContext
  readonly #warn: Warn
  /** HTML that is yet to become a text block. */
  #text = ''
  readonly #including = new Set<Item>()

  constructor(context: ContentContext) {
    this.#context = context
    this.#warn = context.warn
  }

  async read(content: string): Promise<this> {
    await this.#addContent(content, 0)
    await this.#flush(0)
    return this
  }

  async #addContent(content: string, depth: number): Promise<void> {
    // A shortcode may begin in one block and end in another.
    for (const [, name] of content.matchAll(/\[\/([\w-]+)\]/g)) this.#mayRestrict(`[${name}]`)
    for (const part of parseBlocks(content))
      await (typeof part === 'string' ? this.#addClassic(part, depth) : this.#addBlock(part, depth))
  }

  #shortcodes(html: string): string {
    return convertShortcodes(html, this.#context)
  }

  #mayRestrict(name: string): void {
    if (RESTRICTING.test(name)) this.restrictedBy ??= name
  }

  async #addClassic(html: string, depth: number): Promise<void> {
    for (const part of parseBlocks(this.#shortcodes(convertAddressLines(html)))) {
      if (typeof part === 'string') this.#text += withParagraphs(part)
      else await this.#addBlock(part, depth, true)
    }
  }

  async #flush(depth: number): Promise<void> {
    const html =
      this.#text.trim() && (await toRichText(this.#text, this.#context.links, this.#warn))
    this.#text = ''
    if (html) this.blocks.push({ type: 'text', depth, fields: { html } })
  }

  async #add(type: string, fields: Stored, depth: number): Promise<void> {
    await this.#flush(depth)
    this.blocks.push({ type, depth, fields })
  }

  /** Where the site lacks the container, its content follows in its place. */
  async #nest(
    type: string,
    fields: Stored,
    depth: number,
    fill: (depth: number) => Promise<void>,
  ): Promise<void> {
    if (!this.#context.types.has(type) || depth >= MAX_DEPTH) return fill(depth)
    await this.#add(type, fields, depth)
    await fill(depth + 1)
    await this.#flush(depth + 1)
    if (this.blocks.at(-1)?.depth === depth && type !== 'accordion') this.blocks.pop()
  }

  /** Of its own HTML, only what shows something: the rest is wrappers. */
  async #addParts({ parts }: Block, depth: number): Promise<void> {
    for (const part of parts) {
      if (typeof part !== 'string') await this.#addBlock(part, depth)
      else if (visibleText(part).trim() || /<(?:img|video|audio|iframe|svg|script)\b/i.test(part))
        this.#text += `${this.#shortcodes(balanced(part))}\n`
    }
  }

  async #addCells(
    cells: readonly Block[],
    widths: readonly number[],
    depth: number,
  ): Promise<void> {
    await this.#nest('grid', { columns: proportionsOf(widths) }, depth, async (inner) => {
      // Without a grid around it, a column could not be saved.
      const hasColumns = inner > depth && this.#context.types.has('column')
      for (const cell of cells) {
        if (hasColumns && cell.name === 'column' && !isHidden(cell))
          await this.#addColumn(cell, inner)
        else await this.#addBlock(cell, inner)
        await this.#flush(inner)
      }
    })
  }

  /** An empty one stays, so that the later ones keep their places. */
  async #addColumn(column: Block, depth: number): Promise<void> {
    if (column.attributes.blockVisibility) this.#mayRestrict('blockVisibility')
    await this.#add('column', {}, depth)
    await this.#addParts(column, depth + 1)
    await this.#flush(depth + 1)
  }

  /** Our gallery has no captions, so one with those becomes a grid. */
  async #addGallery(block: Block, depth: number): Promise<void> {
    const html = htmlOf(block)
    const nested = innerBlocks(block)
    // Older galleries are a list of figures.
    const images =
      nested.length > 0
        ? nested
        : elementsIn(html, 'li').map(({ inner }) => ({
            name: 'image',
            attributes: {},
            parts: [inner],
          }))
    const caption = elementsIn(
      nested.length > 0 ? ownHtml(block) : html.slice(html.lastIndexOf('</ul>')),
      'figcaption',
    )[0]?.inner
    const leaves: (Leaf | undefined)[] = []
    for (const image of images)
      leaves.push(
        await LEAVES.image?.(
          htmlOf(image),
          { ...image.attributes, isThumbnail: true },
          this.#context,
        ),
      )
    if (
      this.#context.types.has('gallery') &&
      leaves.length > 0 &&
      leaves.every((leaf) => leaf && !leaf[1].caption)
    )
      await this.#add('gallery', { images: leaves.map((leaf) => leaf?.[1].image) }, depth)
    else
      await this.#addCells(
        images,
        Array(Math.min(Number(block.attributes.columns) || 3, 4)).fill(0),
        depth,
      )
    if (caption) this.#text += `<p>${caption}</p>\n`
  }

  async #addReusable(id: unknown, depth: number): Promise<void> {
    const item = this.#context.reusable.get(String(id))
    if (item?.status !== 'publish' || item.hasPassword || this.#including.has(item))
      return this.#warn(
        'syntax',
        `The reusable block ${excerptOf(String(id))} is not in the export, not published, or within itself`,
      )
    this.#warn('converted', `The reusable block "${excerptOf(item.title)}" is copied into it`)
    this.#including.add(item)
    await this.#addContent(item.content, depth)
    this.#including.delete(item)
  }

  /** `isConverted` says that it was a shortcode. */
  async #addBlock(block: Block, depth: number, isConverted = false): Promise<void> {
    const { attributes } = block
    const name = block.name.replace(/^core-embed\/.*/, 'embed')
    if (attributes.blockVisibility) this.#mayRestrict('blockVisibility')
    if (isHidden(block)) return this.#warn('skipped', `A hidden ${name} block is left out`)
    const html = htmlOf(block)
    const leaf = await own(LEAVES, name)?.(html, attributes, this.#context)
    if (leaf && this.#context.types.has(leaf[0])) return this.#add(...leaf, depth)

    const inner = innerBlocks(block)
    const { url, label, service } = attributes
    if (name === 'gallery') return this.#addGallery(block, depth)
    if (name === 'block') return this.#addReusable(attributes.ref, depth)
    if (name === 'shortcode' || name === 'freeform') return this.#addClassic(html, depth)
    if (name === 'nextpage') return this.#warn('converted', 'Its pages are joined into one')
    if (name === 'more' || name === 'spacer') return
    if (name === 'columns' && inner.length > 1)
      return this.#addCells(
        inner,
        inner.map((column) =>
          /^[\d.]+%?$/.test(String(column.attributes.width))
            ? Number.parseFloat(String(column.attributes.width))
            : 0,
        ),
        depth,
      )
    if (name === 'group' || name === 'column')
      return this.#nest('div', {}, depth, (below) => this.#addParts(block, below))
    if (name === 'details' && this.#context.types.has('accordion')) {
      const title = plainText(elementsIn(html, 'summary')[0]?.inner ?? '') || 'Details'
      return this.#nest(
        'accordion',
        { title, open: attributes.showContent === true },
        depth,
        (below) => this.#addParts({ ...block, parts: inner }, below),
      )
    }

    if (name === 'footnotes') this.#text += footnotesOf(this.#context.item)
    else if (typeof url === 'string' && /^(?:embed|social-link|navigation-link)$/.test(name)) {
      if (name === 'embed')
        this.#warn('converted', `What was embedded from ${excerptOf(url)} has become a link`)
      const caption = elementsIn(html, 'figcaption')[0]?.inner
      this.#text += `<p><a href="${escapeText(url)}">${escapeText(plainText(String(label ?? service ?? '')) || url)}</a>${caption ? `<br>${caption}` : ''}</p>\n`
    } else if (TEXT_BLOCKS.test(name))
      this.#text += `${isConverted ? html : this.#shortcodes(html)}\n`
    else {
      const isEmpty = !html.trim() && inner.length === 0
      if (!WRAPPERS.test(name) || isEmpty)
        this.#warn(
          'syntax',
          `The block ${name} ${isEmpty ? 'is made by WordPress as it is shown, and is left out' : 'is not known, and only its content stays'}`,
        )
      if (!WRAPPERS.test(name)) this.#mayRestrict(name)
      if (
        name.startsWith('cover') &&
        typeof url === 'string' &&
        !/<(?:img|video)/.test(ownHtml(block))
      )
        this.#text += `<p><img src="${escapeText(url)}"></p>\n`
      await this.#addParts(block, depth)
    }
  }
}

/** A block's HTML before or after its inner blocks has only one half of some elements. */
function balanced(html: string): string {
  const open: string[] = []
  const parser = new Parser({
    onopentag: (name) => open.push(name),
    onclosetag: () => open.pop(),
  })
  parser.write(html)
  return (
    html +
    open
      .toReversed()
      .map((name) => `</${name}>`)
      .join('')
  )
}
