/** The templates for some tables: for each a list and an entry, and one page that leads to all. */
import { code, templatesBeside, templatesFile } from '../shared/code/file.ts'
import { literal } from '../shared/code/literal.ts'
import type { Choices } from './choices.ts'
import type { ColumnType } from './detect.ts'
import { MONEY_NAME } from './detect.ts'
import { asciiWords, camelCase, labelOf, namer } from './names.ts'
import type { ColumnPlan, TablePlan } from './plan.ts'

type Shown = Exclude<ColumnType, 'skip'> | 'list'

/** For each type, its field and how it is printed. `$` stands for the value. */
const FIELDS: Record<Shown, [builder: string, markup: string, settings?: object]> = {
  text: ['text', '$', { searchable: true }],
  textarea: [
    'textarea',
    code`$ && html´<div style="white-space:pre-line">#{$}</div>´`,
    { searchable: true },
  ],
  html: ['richText', '$', { searchable: true }],
  integer: ['number', '$', { integer: true }],
  number: ['number', '$?.toLocaleString(ctx.language, { maximumFractionDigits: 20 })'],
  boolean: ['checkbox', "$ ? 'Yes' : 'No'"],
  date: ['date', 'ctx.formatDate($)'],
  datetime: [
    'datetime',
    "ctx.formatDate($, ctx.language, { dateStyle: 'long', timeStyle: 'short' })",
  ],
  email: ['email', code`$ && html´<a href="mailto:#{$}">#{$}</a>´`],
  url: ['url', code`$ && html´<a href="#{$}">#{$}</a>´`],
  options: ['options', '$?.title'],
  set: ['options', "$.implode(', ', 'title')", { input: 'checkboxes' }],
  json: ['json', code`$ !== null && html´<pre>#{JSON.stringify($, null, 2)}</pre>´`],
  image: ['image', "$ && picture($, '860px')"],
  file: ['file', code`$ && html´<a href="#{$.url}">#{$.name}</a>´`],
  reference: ['page', 'link($)'],
  list: ['pages', 'links($)'],
}
const IN_LISTS = /^(?:text|integer|number|date|options|reference)$/
const LIST_COLUMNS = 3

interface Field {
  name: string
  label: string
  type: Shown
  /** The table that it references. */
  target?: string
  options?: string[]
  isKey?: boolean
}

function optionsOf({ table }: TablePlan, { index, type }: ColumnPlan): string[] | undefined {
  if (type !== 'options' && type !== 'set') return undefined
  const values = table.rows.flatMap((row) =>
    type === 'set' ? String(row[index] ?? '').split(',') : String(row[index] ?? ''),
  )
  return [
    ...new Set([...(table.columns[index]?.options ?? []), ...values].map((value) => value.trim())),
  ].filter(Boolean)
}

function fieldsOf(plan: TablePlan): Field[] {
  const isTitle = ({ name }: ColumnPlan): boolean =>
    plan.title.length === 1 && plan.title[0] === name && !plan.key.includes(name)
  return [
    ...plan.columns.flatMap((column): Field | [] => {
      const { name, field, type, target } = column
      if (type === 'skip' || isTitle(column)) return []
      const label = labelOf(target ? name.replace(/(?<=.)(?:[_ ]id|(?<=[a-z])I[dD])$/, '') : name)
      return {
        name: field,
        label,
        type,
        target: target?.table,
        options: optionsOf(plan, column),
        isKey: !target && plan.key.includes(name),
      }
    }),
    ...plan.lists.map(
      ({ field, other }): Field => ({
        name: field,
        label: labelOf(field),
        type: 'list',
        target: other.target?.table,
      }),
    ),
  ]
}

const markupOf = ({ name, type }: Field): string =>
  FIELDS[type][1]
    .replace('{ maximum', MONEY_NAME.test(name) ? '{ minimumFractionDigits: 2, maximum' : '$&')
    .replace(/\$(?!\{)/g, `fields.${name}`)

class Writer {
  readonly definitions = new Map<string, string>()
  /** The name of the template that leads to all. */
  readonly index: string
  readonly #plans: readonly TablePlan[]
  /** By table: what its templates' names begin with. */
  readonly #stems: Map<string, string>
  readonly #identifier = namer()

  /** `taken` has the names of the site's other templates. */
  constructor(plans: readonly TablePlan[], source: string, taken: ReadonlySet<string>) {
    this.#plans = plans
    this.index = `${source}-index`
    const nameFor = namer('-')
    this.#stems = new Map(
      plans.map(({ table }) => [
        table.name,
        nameFor(
          `${taken.has(`${stemOf(table.name)}-entry`) ? `${source}-` : ''}${stemOf(table.name)}`,
        ),
      ]),
    )
  }

  define(name: string, definition: string): string {
    const identifier = this.#identifier(camelCase(name.split('-')))
    this.definitions.set(identifier, definition)
    return identifier
  }

  #declaration({ name, label, type, target, options }: Field): string {
    const [builder, , settings] = FIELDS[type]
    const templates = target && [`${this.#stems.get(target) ?? stemOf(target)}-entry`]
    const given = literal({
      label,
      ...settings,
      templates,
      options: options && Object.fromEntries(options.map((key) => [key, { title: key }])),
    })
    const complete =
      options?.length === 0
        ? given.replace('options: ', 'options: {}')
        : type === 'json'
          ? given.replace(/ \}$/, ', schema: v.unknown() }')
          : given
    return `    ${name}: field.${builder}(${complete}),\n`
  }

  /** The entries of other tables that reference one of this. */
  #referrers(table: string): { label: string; query: string }[] {
    return this.#plans.flatMap((plan) => {
      const fields = fieldsOf(plan).filter(({ target }) => target === table)
      return fields.map(({ name, label }) => ({
        label:
          labelOf(plan.table.name) +
          (fields.length > 1 || plan.table.name === table ? ` (${label})` : ''),
        query: code`ctx.find(selector´template=${this.#stems.get(plan.table.name) ?? ''}-entry, ${name}=#{page.id}, limit=50´)`,
      }))
    })
  }

  table(plan: TablePlan, choices: Choices[string]): void {
    const { name } = plan.table
    const stem = this.#stems.get(name) ?? ''
    const fields = fieldsOf(plan)
    const shown = fields.filter(({ isKey }) => !isKey)
    const referrers = this.#referrers(name)
    const entries = [
      ...shown.map((field) => `entry(${literal(field.label)}, ${markupOf(field)})`),
      ...referrers.map(({ label }, index) => `entry(${literal(label)}, list(referrers[${index}]))`),
    ]
    const load =
      referrers.length > 0
        ? `  load: (page, ctx) =>\n    Promise.all([\n${referrers.map(({ query }) => `      ${query},\n`).join('')}    ]),\n`
        : ''
    const entry = this.define(
      `${stem}-entry`,
      code`defineTemplate({
  name: '${stem}-entry',
  title: ${literal(`${labelOf(name)}: entry`)},
  importFrom: ${literal({ role: 'entry', index: this.index, table: name, choices })},
  fields: {
${fields.map((field) => this.#declaration(field)).join('')}  },
  regions,
${load}  render: ({ fields }, ctx${load && ', referrers'}) =>
    layout(ctx, html´<dl class="uk-description-list">#{[
${entries.map((line) => `      ${line},\n`).join('')}    ]}</dl>´),
})`,
    )

    const columns = shown
      .filter(
        ({ type, target }) =>
          IN_LISTS.test(type) &&
          !this.#plans.some(({ table, status }) => table.name === target && status !== plan.status),
      )
      .slice(0, LIST_COLUMNS)
    this.define(
      `${stem}-list`,
      code`defineTemplate({
  name: '${stem}-list',
  title: ${literal(`${labelOf(name)}: list`)},
  importFrom: ${literal({ role: 'list', index: this.index, table: name })},
  children: { templates: [${entry}] },
  regions,
  paginated: true,
  load: (page, ctx) => ctx.paginate(${entry}, selector´parent=#{page.path}, limit=100´),
  render(_page, ctx, { pages, pageCount }) {
    const labels = ${literal([labelOf(plan.title.length === 1 ? (plan.title[0] ?? '') : 'title'), ...columns.map(({ label }) => label)])}
    const rows = pages.map((page) => {
      const { fields } = page
      const cells = [${['link(page)', ...columns.map(markupOf)].join(', ')}]
      return html´<tr>#{cells.map((cell) => html´<td>#{cell}</td>´)}</tr>´
    })
    return layout(ctx, [
      html´<div class="uk-overflow-auto"><table class="uk-table uk-table-divider">
<thead><tr>#{labels.map((label) => html´<th>#{label}</th>´)}</tr></thead>
<tbody>#{rows}</tbody></table></div>´,
      pager(ctx, pageCount),
    ])
  },
})`,
    )
  }
}

const stemOf = (name: string): string =>
  asciiWords(name)
    .join('-')
    .replace(/^(?![a-z])/, 'table-')
    .replace(/-$/, '')

/** `pinned` has the choices that an import is to follow, and `source` what it needs to know of the files. */
export function tablesCode(
  plans: readonly TablePlan[],
  pinned: Choices,
  source: { name: string; files: string[]; reading: object },
  out: string | undefined,
): string {
  const paged = plans.filter(({ as }) => as === 'pages')
  const writer = new Writer(paged, stemOf(source.name), templatesBeside(out))
  for (const plan of paged) writer.table(plan, pinned[plan.table.name] ?? {})
  const others = Object.entries(pinned).filter(
    ([name]) => !paged.some(({ table }) => table.name === name),
  )
  const { name, files, reading } = source
  const settings = {
    role: 'index',
    files,
    ...reading,
    choices: others.length > 0 ? Object.fromEntries(others) : undefined,
  }
  writer.define(
    writer.index,
    code`defineTemplate({
  name: '${writer.index}',
  title: ${literal(`${labelOf(name)}: overview`)},
  importFrom: ${literal(settings)},
  regions,
  load: (page) => page.children(),
  render: (_page, ctx, children) => layout(ctx, list(children)),
})`,
  )
  return templatesFile(writer.definitions, out)
}
