/** `--blocks`: files as the blocks of one page. */

import { ANCHOR_PREFIX } from '../../core/markup/anchors.ts'
import { literalName } from '../../core/url/name-from.ts'
import { nameOf, pathOf } from '../../core/url/path.ts'
import { Failure } from '../../core/utils/failure.ts'
import { finder, stemOf } from '../shared/file-names.ts'
import type { SiteApi } from '../shared/input.ts'
import { toRichText } from '../shared/rich-text.ts'
import { reading } from '../shared/source.ts'
import { bodyFieldOf, templateFor, textBlockOf } from '../shared/templates.ts'
import type { WrittenPage } from '../shared/written-page.ts'
import { FileLinks } from './file-links.ts'
import { readMarkdown } from './file-page.ts'
import type { Folder } from './folder.ts'
import type { FolderReader } from './reader.ts'
import { datesOf, statusOf } from './syntax/publishing.ts'
import type { TreeSettings } from './tree-settings.ts'

/** Each file gives a heading with its name, and its text. */
export async function asBlocks(
  reader: FolderReader,
  files: readonly string[],
  key: string,
  settings: TreeSettings,
): Promise<WrittenPage> {
  const template = await reading('The page', () =>
    templateFor(reader.site.templates, reader.options.template),
  )
  const holder = bodyFieldOf(template)
  const [type, name = ''] = (holder && textBlockOf(holder)) ?? []
  const heading = holder?.items
    ?.find((block) => block.name === 'heading')
    ?.fields.find((field) => field.type === 'text')
  if (!holder || !type || !heading)
    throw new Failure(
      `The template "${template.name}" has no blocks field with the blocks "heading" and "text"`,
    )
  const find = finder(files.map((file) => [file, key]))
  const blocks = await reader.each(files, async (file) => {
    const folder: Folder = {
      ...reader.folderFor(file),
      page: find,
      anchor: (_page, fragment) => ANCHOR_PREFIX + literalName(fragment),
    }
    const { matter, html, warn } = readMarkdown(file, reader.read(file), folder)
    if (matter.unused.length > 0) folder.note('key', 'Its front matter has no place in a block')
    const dates = datesOf(matter, file, reader.site.timeZone, warn)
    const { status } = statusOf(
      matter,
      dates,
      settings.of(file, false).whyDraft,
      () => false,
      () => {},
    )
    const hidden = status === 'unpublished' || undefined
    if (hidden) folder.note('unpublished', 'It is a draft, so its blocks are hidden')
    return [
      { type: 'heading', hidden, fields: { [heading.name]: stemOf(file) } },
      {
        type,
        hidden,
        fields: {
          [name]: await toRichText(html, new FileLinks(key, file, folder, warn), warn, folder.tags),
        },
      },
    ]
  })
  return {
    path: pathOf(key),
    template: template.name,
    title: nameOf(key) || 'Home',
    fields: { [holder.name]: blocks.flat() },
  }
}

/** Only its blocks are replaced. */
export async function ontoExisting(client: SiteApi, page: WrittenPage): Promise<WrittenPage> {
  const old = await client
    .call<WrittenPage>('GET', `/pages${encodeURI(page.path)}`)
    .catch((error) => (error.status === 404 ? undefined : Promise.reject(error)))
  if (!old || old.template !== page.template)
    return { ...page, title: old?.title ?? page.title, status: old?.status }
  return {
    ...page,
    title: old.title,
    status: old.status,
    fields: { ...Object(old.fields), ...Object(page.fields) },
  }
}
