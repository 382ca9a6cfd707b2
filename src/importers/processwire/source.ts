import { existsSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { unzipSync } from 'fflate'
import { ParseError } from '../../core/media/decode.ts'
import type { SiteDescription } from '../../core/schema/describe.ts'
import { Languages } from '../../core/schema/languages.ts'
import { mentionsIn } from '../../core/schema/mentions.ts'
import { keyOf, namesOf, parentKey, pathOf, pathProblem } from '../../core/url/path.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { Failure } from '../../core/utils/failure.ts'
import { isRecord } from '../../core/utils/json.ts'
import { existingKeys, translationsAt } from '../shared/existing.ts'
import type { ImportOptions, SiteApi } from '../shared/input.ts'
import { collectImage, type ImageFile, type ImportSource, sourceOf } from '../shared/source.ts'
import type { WrittenPage } from '../shared/written-page.ts'
import { isActiveIn, matchLanguages, placeTranslations } from './languages.ts'
import { plainName } from './names.ts'
import {
  type ExportedPage,
  HIDDEN,
  type Surroundings,
  textOf,
  toFields,
  UNPUBLISHED,
} from './values.ts'

const TRASHED = 8192

export const isProcessWire = (json: unknown): json is { pages: ExportedPage[] } =>
  isRecord(json) && json.type === 'ProcessWire:PageArray' && Array.isArray(json.pages)

/** By their paths below the folder that holds pages.json. */
export function unzipExport(bytes: Uint8Array): Map<string, Uint8Array> {
  let entries: [string, Uint8Array][]
  try {
    entries = Object.entries(unzipSync(bytes))
  } catch (error) {
    throw new ParseError(`is not a whole ZIP file: ${messageOf(error)}`)
  }
  const folder = entries
    .find(([path]) => basename(path) === 'pages.json')?.[0]
    .slice(0, -'pages.json'.length)
  if (folder === undefined)
    throw new ParseError('has no pages.json, so it is not a ProcessWire pages export')
  return new Map(entries.map(([path, file]) => [path.slice(folder.length), file]))
}

const statusOf = (bits: number): string =>
  bits & UNPUBLISHED ? 'unpublished' : bits & HIDDEN ? 'hidden' : 'published'

function objection(
  page: ExportedPage,
  { templates }: SiteDescription,
  kept: ReadonlySet<string>,
): string | undefined {
  const parent = parentKey(keyOf(page.path))
  if (page.settings.status & TRASHED) return 'It is in the trash'
  if (!templates.some(({ name }) => name === plainName(page.template)))
    return `The site has no template "${page.template}"`
  return parent && !kept.has(parent)
    ? 'Its parent is neither carried over nor on the site'
    : pathProblem(namesOf(page.path))
}

export async function processWireSource(
  client: SiteApi,
  exported: { pages: ExportedPage[] },
  zipped: ReadonlyMap<string, Uint8Array> | undefined,
  { files: filesFolder, languages: pairs = [] }: ImportOptions,
): Promise<ImportSource> {
  const damaged = exported.pages.findIndex(
    (page) =>
      typeof page?.path !== 'string' ||
      typeof page.template !== 'string' ||
      !isRecord(page.settings) ||
      !isRecord(page.data),
  )
  if (damaged >= 0)
    throw new Failure(
      `Page ${damaged + 1} of the export lacks its path, template, settings or data`,
    )
  if (filesFolder && !existsSync(filesFolder)) throw new Failure(`${filesFolder} does not exist`)
  const site = await client.call<SiteDescription>('GET', '/schema')
  const notes: string[] = []
  const images = new Map<string, ImageFile>()

  const own = new Set(exported.pages.map(({ path }) => keyOf(path)))
  const wanted = exported.pages.flatMap(({ path, data }) => [
    parentKey(keyOf(path)),
    ...mentionsIn(data),
  ])
  const foreign = [...new Set(wanted)].filter(
    (key): key is string =>
      typeof key === 'string' &&
      !own.has(key) &&
      !pathProblem(namesOf(key)) &&
      !key.startsWith('/processwire/'),
  )
  const kept = await existingKeys(client, foreign)
  const carried = exported.pages
    .toSorted((a, b) => a.path.length - b.path.length)
    .filter((page) => {
      const reason = objection(page, site, kept)
      if (reason) notes.push(`${page.path} is left out. ${reason}`)
      return !reason && kept.add(keyOf(page.path))
    })
  if (carried.length === 0)
    throw new Failure(
      'No page can be carried over. "flexedge generate" writes the templates.',
      notes.slice(0, 10),
    )

  /** `translatedKeys` has the keys of the translations into `language`, and is absent for the default. */
  async function convert(
    page: ExportedPage,
    language: string,
    translatedKeys?: ReadonlyMap<string, string>,
  ): Promise<WrittenPage> {
    const {
      path,
      settings: { status, sort, sortfield = 'sort', created, modified },
      data: { title, ...data },
    } = page
    const around: Surroundings = {
      language,
      note: (fieldPath, message) => void notes.push(`${path} ${fieldPath}: ${message}`),
      findPage: (target) =>
        kept.has(keyOf(target)) && keyOf(target) !== keyOf(path)
          ? (translatedKeys?.get(keyOf(target)) ?? target)
          : undefined,
      async image(id, name, alt) {
        const inZip = zipped?.get(`${id}/${name}`)
        const onDisk = filesFolder && join(filesFolder, String(Number(id)), basename(name))
        if (!inZip && !(onDisk && existsSync(onDisk))) return undefined
        return collectImage(
          images,
          { name, alt },
          () => inZip ?? readFileSync(onDisk as string),
        ).catch((error) => void notes.push(`${path} ${messageOf(error)}`))
      },
    }
    if (sortfield !== 'sort')
      around.note(
        'sortfield',
        `Its children keep their positions, and are not sorted by ${sortfield}`,
      )
    const template = plainName(page.template)
    const declared = site.templates.find(({ name }) => name === template)?.fields ?? []
    const fields = await toFields(declared, { ...page, data }, '', around)
    const common = { template, title: textOf(title, around), sort, created, modified }
    if (!translatedKeys) return { path, ...common, status: statusOf(status), fields }
    for (const field of declared.filter(({ shared }) => shared)) delete fields[field.name]
    return {
      path: pathOf(translatedKeys.get(keyOf(path)) as string),
      ...common,
      status: isActiveIn(page, language) === false ? 'unpublished' : statusOf(status),
      translationOf: path,
      fields,
    }
  }

  const pages: WrittenPage[] = []
  for (const page of carried) pages.push(await convert(page, 'default'))
  const languages = new Languages(site.languages)
  const matched = matchLanguages(carried, languages, pairs, notes)
  const existing = await translationsAt(client, matched.size > 0 ? foreign : [])
  for (const [name, language] of matched) {
    const translatedKeys = placeTranslations(carried, name, languages, language, existing, notes)
    for (const page of carried.filter(({ path }) => translatedKeys.has(keyOf(path))))
      pages.push(await convert(page, name, translatedKeys))
  }
  return sourceOf(pages, [...new Set(notes)], images.values())
}
