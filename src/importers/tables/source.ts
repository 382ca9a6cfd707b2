/** Tables as pages, by the site's templates: for each a list, with a page for each row below it. */

import { createHash } from 'node:crypto'
import { basename, resolve } from 'node:path'
import type { Note } from '../../core/protocol/import-notes.ts'
import type { SiteDescription, TemplateDescription } from '../../core/schema/describe.ts'
import { selector } from '../../core/selector/selector.ts'
import { nameFrom } from '../../core/url/name-from.ts'
import { keyOf, lineage, nameOf, pathOf } from '../../core/url/path.ts'
import { Failure, UsageError } from '../../core/utils/failure.ts'
import { listOf } from '../../core/utils/json.ts'
import { existingPages } from '../shared/existing.ts'
import { freeKey } from '../shared/file-keys.ts'
import { titleFrom } from '../shared/file-names.ts'
import { type ImportInput, type OnProgress, parsedOption, type SiteApi } from '../shared/input.ts'
import { parseKeyMap } from '../shared/key-map.ts'
import { type ImportSource, reading as naming } from '../shared/source.ts'
import { listingFields, templateFor } from '../shared/templates.ts'
import type { WrittenPage } from '../shared/written-page.ts'
import { type Choices, parseChoices } from './choices.ts'
import { RowFiles } from './files.ts'
import { fieldName, labelOf, namer } from './names.ts'
import { readingOptions } from './options.ts'
import { planTables, refuseOpen, type TablePlan } from './plan.ts'
import { readTables } from './read/files.ts'
import { indexOf, keyText } from './relations.ts'
import { existingRows, placeRows } from './row-paths.ts'
import { fieldFor, type Paths, RowPages, rowLocation } from './rows.ts'
import type { ReadingOptions } from './table.ts'

type Templates = readonly TemplateDescription[]

const madeFor = (
  templates: Templates,
  role: string,
  table: string,
): TemplateDescription | undefined =>
  templates.find(({ importFrom }) => importFrom?.role === role && importFrom.table === table)

function choicesIn(templates: Templates): Choices {
  const entries = templates.flatMap(({ importFrom: { role, table, choices } = {} }) =>
    role === 'entry'
      ? [[String(table), choices ?? {}]]
      : role === 'index'
        ? Object.entries(choices ?? {})
        : [],
  )
  return parseChoices(Object.fromEntries(entries.reverse()), 'A template\'s "importFrom"')
}

/** The lookups for references. A table that is not in this source may have pages from an earlier one. */
async function referenceTargets(
  client: SiteApi,
  templates: Templates,
  plans: readonly TablePlan[],
  tables: readonly RowPages[],
  progress: OnProgress,
): Promise<Paths> {
  const found = new Map<string, Map<string, string>>()
  for (const { table, column } of plans.flatMap(({ columns }) =>
    columns.flatMap(({ target }) => target ?? []),
  )) {
    if (found.has(`${table}\0${column}`)) continue
    const paths = new Map<string, string>()
    found.set(`${table}\0${column}`, paths)
    const own = tables.find(({ plan }) => plan.table.name === table)
    const template = madeFor(templates, 'entry', table)
    if (own) {
      const at = indexOf(own.plan.table, column)
      for (const [index, path] of own.paths.entries()) {
        const key = keyText(own.plan.table.rows[index]?.[at])
        if (path && !paths.has(key)) paths.set(key, path)
      }
    } else if (template) {
      const field = fieldName(
        table,
        column || (choicesIn([template])[table]?.key?.[0] ?? ''),
        0,
        false,
      )
      for (const { key, path } of await existingRows(
        client,
        String(selector`template=${template.name}`),
        [field],
        progress,
      ))
        paths.set(key, path)
    }
  }
  return ({ table, column }) => found.get(`${table}\0${column}`) ?? new Map()
}

/** `bad` has the rows to leave out, each with its reason. */
export async function tablesSource(
  client: SiteApi,
  input: ImportInput,
  bad: ReadonlyMap<string, string>,
): Promise<ImportSource> {
  const { options, progress } = input
  const site = await client.call<SiteDescription>('GET', '/schema')
  const indexes = site.templates.filter(({ importFrom }) => importFrom?.role === 'index')
  const index = indexes.find(({ importFrom }) =>
    input.paths.some((path) => listOf(importFrom?.files).includes(basename(resolve(path)))),
  )
  // Two sources may each have a table of one name.
  const isOwn = ({ name, importFrom }: TemplateDescription): boolean =>
    options.template
      ? name === options.template
      : name === index?.name || importFrom?.index === index?.name
  const templates = site.templates.toSorted((a, b) => Number(isOwn(b)) - Number(isOwn(a)))
  const {
    role: _role,
    files: _files,
    choices: _choices,
    exclude,
    ...stored
  } = index?.importFrom ?? {}
  const reading: ReadingOptions = { ...stored, ...readingOptions(options) }
  const { tables, notes, hash } = readTables(
    {
      ...input,
      options: { ...options, exclude: [...listOf<string>(exclude), ...(options.exclude ?? [])] },
    },
    reading,
  )
  const plans = planTables(
    tables,
    choicesIn(options.template ? templates.filter(isOwn) : templates),
    reading,
  )
  const paged = plans.filter(({ as }) => as === 'pages')
  if (options.template && paged.length > 1)
    throw new UsageError('--template is for a source with one table')
  const lacking = paged.filter(
    ({ table }) => !options.template && !madeFor(templates, 'entry', table.name),
  )
  if (lacking.length === paged.length)
    throw new Failure(
      `The site has no template for ${lacking.map(({ table }) => table.name).join(', ') || 'these tables'}. "flexedge generate" writes them, or --template names one.`,
    )
  refuseOpen(paged.filter((plan) => !lacking.includes(plan)))
  const skip = (place: string, message: string): void =>
    void notes.push({ kind: 'skipped', place, message })
  for (const { table } of lacking) skip(table.name, 'The site has no template for it')
  for (const { table, as } of plans)
    if (as === 'skip') skip(table.name, 'It was chosen to be left out')

  const at = keyOf(options.at ?? '/')
  const keys = parsedOption(parseKeyMap, options.keys)
  const folderAt = async (key: string): Promise<WrittenPage> => {
    const template =
      index ?? indexes[0] ?? (await naming(`The page ${key}`, () => templateFor(templates)))
    return {
      path: pathOf(key),
      template: template.name,
      title: titleFrom(nameOf(key) || 'Home'),
      fields: listingFields(template),
    }
  }
  const holders = new Map<string, () => Promise<WrittenPage>>(
    lineage(at).map((key) => [key, () => folderAt(key)]),
  )
  const nameFor = namer('-')
  const lists = new Set<string>()
  const converted: RowPages[] = []
  for (const plan of paged.filter((each) => !lacking.includes(each))) {
    const { name } = plan.table
    const template = await naming(name, () =>
      templateFor(templates, options.template ?? madeFor(templates, 'entry', name)?.name),
    )
    const isAt = options.template || (paged.length === 1 && nameOf(at) === nameFrom(name))
    const parent = isAt ? at : freeKey(at, nameFor(nameFrom(name)))
    const list = options.template ? undefined : madeFor(templates, 'list', name)
    if (list) lists.add(parent)
    holders.set(parent, async () =>
      list
        ? { path: pathOf(parent), template: list.name, title: labelOf(name), status: plan.status }
        : folderAt(parent),
    )

    const keyFields = plan.key.map((column) =>
      fieldFor(
        template,
        plan.columns[indexOf(plan.table, column)] as TablePlan['columns'][number],
        keys,
      ),
    )
    const isKeyStored =
      keyFields.length > 0 &&
      keyFields.every((field) => /^(?:text|number|email)$/.test(field?.type ?? ''))
    const existing = await existingRows(
      client,
      String(selector`parent=${parent}`),
      isKeyStored ? keyFields.map((field) => field?.name ?? '') : [],
      progress,
    )
    const paths = placeRows(plan, parent, template.name, existing, isKeyStored)
    const placed = new Set(paths)
    for (const { path } of existing.filter(
      (page) => page.template === template.name && !placed.has(page.path),
    ))
      notes.push({ kind: 'other', place: path, message: `It has no row in ${name}, and stays` })
    converted.push(
      new RowPages(
        plan,
        template,
        bad.size > 0
          ? paths.map((path, row) => (bad.has(rowLocation(plan, row)) ? undefined : path))
          : paths,
        keys,
      ),
    )
  }
  for (const [place, reason] of bad) skip(place, `It ${reason}`)
  for (const { table, as, columns } of plans)
    if (
      as === 'join' &&
      !converted.some(({ plan }) => plan.lists.some(({ join }) => join.table === table))
    )
      skip(table.name, 'The table that its lists belong to is not imported')
    else if (as === 'join')
      for (const { name } of columns.filter(
        (column) => !column.target && !/sort|position|order|^id$/i.test(column.name),
      ))
        notes.push({
          kind: 'key',
          place: table.name,
          message: `${name} has no place in a list of pages`,
        })

  const there = new Map(
    (await existingPages(client, [...holders.keys()])).map((page) => [keyOf(page.path), page]),
  )
  const missing: WrittenPage[] = []
  for (const [key, make] of holders) {
    const old = there.get(key)
    const page = !old || lists.has(key) ? await make() : undefined
    // A list is public if its table is.
    if (
      page &&
      (!old ||
        (old.template === page.template &&
          (old.status === 'unpublished') !== (page.status === 'unpublished')))
    )
      missing.push({ ...page, title: old?.title ?? page.title })
  }
  const pathsOf = await referenceTargets(client, templates, plans, converted, progress)
  const files = new RowFiles(options.files)
  let isRead = false
  return {
    fingerprint: createHash('sha256')
      .update(JSON.stringify([hash, at, options.template]))
      .digest('hex'),
    index: [
      ...missing.map(({ path, template }) => ({ path, template: String(template) })),
      ...converted.flatMap(({ paths, template }) =>
        paths.flatMap((path) => (path ? { path, template: template.name } : [])),
      ),
    ],
    async *pages() {
      const note = (each: Note): unknown => isRead || notes.push(each)
      yield* missing
      for (const table of converted)
        yield* table.pages(pathsOf, (warn) => ({ reading, warn, ...files.contextFor(warn) }), note)
      isRead = true
    },
    images: () => files.images.values(),
    notes: [],
    report: notes,
    fileOf(path) {
      const table = converted.find(({ paths }) => paths.includes(path))
      return table && rowLocation(table.plan, table.paths.indexOf(path))
    },
  }
}
