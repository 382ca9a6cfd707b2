/** A page's children as a table, to be filtered, sorted and changed together. */

import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import { limits } from '../../core/config/limits.ts'
import type { PageSummary } from '../../core/protocol/pages.ts'
import type { Column, RowId } from '../../core/protocol/screens.ts'
import type { TemplateDescription } from '../../core/schema/describe.ts'
import { type Selector, selector } from '../../core/selector/selector.ts'
import type { Stored } from '../../core/utils/json.ts'
import { saveAll } from '../editing/open.ts'
import { ModuleFields } from '../fields/module-fields.tsx'
import { pageCommands } from '../pages/commands.tsx'
import { languages } from '../state/languages.ts'
import { findPages, literal, pagesChanged } from '../state/pages.ts'
import { hrefOf } from '../state/route.ts'
import { humanize, site, titleOf } from '../state/site.ts'
import { Loaded, useLoad } from '../ui/load.tsx'
import { plural } from '../ui/screen.tsx'
import { Pager, Table } from '../ui/table.tsx'
import { ACTIONS } from './actions.tsx'
import {
  cellOf,
  columnOf,
  filtersFor,
  isSortable,
  listedFields,
  STATUS_FILTER,
  toSelector,
} from './columns.ts'
import { Outcome, perform } from './outcome.tsx'

const PER_PAGE = 50

/** All that match, however many. */
async function findAll(wanted: Selector, q: string): Promise<PageSummary[]> {
  const all: PageSummary[] = []
  for (let more = true; more; ) {
    const step = await findPages(
      selector`${wanted}, start=${all.length}, limit=${limits.selectorResults}`,
      { q },
    )
    all.push(...step.pages)
    more = step.more
  }
  return all
}

export function ChildTable({
  parent,
  templates,
}: {
  parent: PageSummary
  templates: readonly TemplateDescription[]
}): JSX.Element {
  const [values, setValues] = useState<Stored>({})
  const [sort, setSort] = useState('')
  const [start, setStart] = useState(0)
  const [selected, setSelected] = useState<ReadonlyMap<RowId, PageSummary>>(new Map())
  const template = templates.find(({ name }) => name === values.template) ?? templates[0]
  const fields = listedFields(template)
  const kinds = templates.map((each) => ({ key: each.name, title: titleOf(each) }))
  const filters = [
    STATUS_FILTER,
    ...(kinds.length > 1
      ? [{ field: { name: 'template', type: 'options', options: kinds }, test: 'template=' }]
      : []),
    ...fields.flatMap(filtersFor),
  ]
  const q = String(values[' words'] ?? '')
  const base = selector`parent=${parent.id}, !path=${site.value.templates.flatMap(({ region }) => (region ? languages.value.counterparts(region) : []))}`
  const wanted = toSelector(sort ? selector`${base}, sort=${literal(sort)}` : base, filters, values)
  const question = `${wanted} ${q}`
  const found = useLoad(
    async () => ({
      question,
      ...(await findPages(selector`${wanted}, start=${start}, limit=${PER_PAGE}`, {
        q,
        count: 'true',
        fields: fields.map(({ name }) => name).join(),
      })),
    }),
    [question, start, pagesChanged.value],
    Object.keys(values).length > 0 ? 200 : 0,
  )
  const { pages = [], total = 0, more } = found.value ?? {}
  const isCurrent = found.value?.question === question
  const byId = new Map<RowId, PageSummary>([
    ...selected,
    ...pages.map((page) => [page.id, page] as const),
  ])
  const select = (chosen: Iterable<PageSummary>): void =>
    setSelected(new Map(Array.from(chosen, (page) => [page.id, page])))

  async function act(plan: (typeof ACTIONS)[number][1]): Promise<void> {
    await saveAll()
    const planned = await plan([...selected.values()], template)
    if (!planned) return
    await perform(parent.id, planned)
    select([])
    setStart(0)
  }
  const columns: Column[] = [
    { name: 'title', label: 'Title', type: 'text' },
    ...fields.map(columnOf),
    { name: 'status', label: 'Status', type: 'text' },
    { name: 'modified', label: 'Changed', type: 'date' },
  ]
  const rows = pages.map(({ id, title, path, status, drafted, scheduled, modified, ...page }) => ({
    ...Object.fromEntries(
      fields.map((field) => [
        field.name,
        page.template === template?.name || page.fields?.[field.name] != null
          ? cellOf(field, page.fields?.[field.name])
          : null,
      ]),
    ),
    id,
    title: title || path,
    status: humanize(status) + (scheduled ? ', scheduled' : drafted ? ', with a draft' : ''),
    modified,
  }))

  return (
    <>
      <search>
        <ModuleFields
          fields={[
            { name: ' words', label: 'Search', type: 'text' },
            ...filters.map(({ field }) => ({ ...field, none: 'Any' })),
          ].map((field) => ({ ...field, columnWidth: 20 }))}
          values={values}
          onChange={(update) => {
            setValues(update)
            setStart(0)
            // Or pages that are no longer shown would be changed too.
            select([])
          }}
        />
      </search>
      <Outcome parent={parent.id} />
      <div class="bulk">
        <p role="status">
          {selected.size > 0
            ? `${selected.size} of ${total} selected`
            : found.value && plural(total, 'page')}
        </p>
        {isCurrent && selected.size < total && (
          <button type="button" class="link" onClick={() => findAll(wanted, q).then(select)}>
            Select all {total}
          </button>
        )}
        {selected.size > 0 && (
          <button type="button" class="link" onClick={() => select([])}>
            Select none
          </button>
        )}
        <div class="actions">
          {ACTIONS.map(([label, plan]) => (
            <button
              key={label}
              type="button"
              disabled={selected.size === 0}
              onClick={() => act(plan)}
            >
              {label}
            </button>
          ))}
        </div>
      </div>
      <p class="error" role="alert">
        {found.value && found.error}
      </p>
      <Loaded load={found}>
        {() =>
          rows.length === 0 ? (
            <p class="empty card">
              {parent.children > 0 ? 'No page matches the filters.' : 'It has no pages below it.'}
            </p>
          ) : (
            <Table
              label={`Pages below ${parent.title}`}
              columns={columns}
              rows={rows}
              draw={({ id, title }, { name }) =>
                name === 'title' ? <a href={hrefOf({ id: Number(id) })}>{title}</a> : undefined
              }
              commandsFor={({ id }) => pageCommands(byId.get(id) as PageSummary)}
              sorting={{
                by: sort,
                columns: [
                  'title',
                  'status',
                  'modified',
                  ...fields.filter(isSortable).map(({ name }) => name),
                ],
                onSort(by) {
                  setSort(by)
                  setStart(0)
                },
              }}
              selection={{
                ids: new Set(selected.keys()),
                onSelect: (ids) => select([...ids].flatMap((id) => byId.get(id) ?? [])),
              }}
            />
          )
        }
      </Loaded>
      <Pager
        onBack={start > 0 && (() => setStart(Math.max(start - PER_PAGE, 0)))}
        onNext={Boolean(more) && (() => setStart(start + PER_PAGE))}
      >
        {start + 1} to {start + pages.length}
      </Pager>
    </>
  )
}
