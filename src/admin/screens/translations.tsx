import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { Column } from '../../core/protocol/screens.ts'
import type { Gap } from '../../core/protocol/translations.ts'
import { GAP_STATES } from '../../core/protocol/translations.ts'
import { languageName } from '../../core/schema/languages.ts'
import { translatePage } from '../pages/translations.tsx'
import { api } from '../state/api.ts'
import { languages } from '../state/languages.ts'
import { pagesChanged } from '../state/pages.ts'
import { go, hrefOf } from '../state/route.ts'
import { humanize } from '../state/site.ts'
import { Loaded, useLoad } from '../ui/load.tsx'
import type { Commands } from '../ui/menu.tsx'
import { Screen } from '../ui/screen.tsx'
import { Table } from '../ui/table.tsx'

const COLUMNS: Column[] = [
  { name: 'title', label: 'Page', type: 'text' },
  { name: 'state', label: 'Translation', type: 'text' },
  { name: 'path', label: 'Address', type: 'text' },
]

export function TranslationList(): JSX.Element {
  const { all } = languages.value
  const [filters, setFilters] = useState({ language: all[1]?.code ?? '', state: '', after: '' })
  const { language, after } = filters
  const query = new URLSearchParams(Object.entries(filters).filter(([, value]) => value))
  const found = useLoad(
    () => api<{ records: Gap[]; next: string | null }>('GET', `/translations?${query}`),
    [filters, pagesChanged.value],
  )

  const select = (
    name: 'language' | 'state',
    label: string,
    options: [string, string][],
  ): JSX.Element => (
    <select
      aria-label={label}
      value={filters[name]}
      onChange={({ currentTarget: { value } }) =>
        setFilters({ ...filters, [name]: value, after: '' })
      }
    >
      {options.map(([value, title]) => (
        <option key={value} value={value}>
          {title}
        </option>
      ))}
    </select>
  )
  const commandsFor = ({ translation, ...page }: Gap): Commands => [
    [
      translation
        ? { label: 'Open the translation', icon: 'pencil', run: () => go(hrefOf(translation)) }
        : {
            label: `Translate into ${languageName(language)}…`,
            icon: 'plus',
            run: () => translatePage(page, language),
          },
      { label: 'Open the original', icon: 'file-text', run: () => go(hrefOf(page)) },
    ],
  ]

  return (
    <Screen title="Translations">
      <div class="inline">
        {select(
          'language',
          'Language',
          all.map(({ code }) => [code, languageName(code)]),
        )}
        {select('state', 'State', [
          ['', 'Missing, outdated or unpublished'],
          ...GAP_STATES.map((state): [string, string] => [state, humanize(state)]),
        ])}
      </div>
      <Loaded load={found}>
        {({ records, next }) => (
          <>
            {records.length === 0 ? (
              <p class="empty card">
                No published page matches this filter in {languageName(language)}.
              </p>
            ) : (
              <Table
                label="Rows of Translations"
                columns={COLUMNS}
                rows={records.map(({ id, title, path, state }) => ({
                  id,
                  title,
                  path,
                  state: humanize(state),
                }))}
                commandsFor={(row) => commandsFor(records.find(({ id }) => id === row.id) as Gap)}
              />
            )}
            {(next || after) && (
              <div class="actions">
                <button
                  type="button"
                  disabled={!after}
                  onClick={() => setFilters({ ...filters, after: '' })}
                >
                  First
                </button>
                <button
                  type="button"
                  disabled={!next}
                  onClick={() => setFilters({ ...filters, after: next ?? '' })}
                >
                  Next
                </button>
              </div>
            )}
          </>
        )}
      </Loaded>
    </Screen>
  )
}
