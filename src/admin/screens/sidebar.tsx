import type { JSX } from 'preact'
import { useEffect, useState } from 'preact/hooks'
import type { PageDocument, PageSummary } from '../../core/protocol/pages.ts'
import type { TemplateDescription } from '../../core/schema/describe.ts'
import { selector } from '../../core/selector/selector.ts'
import { saveAll } from '../editing/open.ts'
import { createPage } from '../pages/commands.tsx'
import { Marks, Tree } from '../pages/tree.tsx'
import { api } from '../state/api.ts'
import { languageOf, languages } from '../state/languages.ts'
import { findPages, pagesChanged, refreshPages, reveal } from '../state/pages.ts'
import { go, hrefOf, route } from '../state/route.ts'
import { session, signOut } from '../state/session.ts'
import { allowedScreens, humanize, site, translate } from '../state/site.ts'
import { Icon, IconButton } from '../ui/icon.tsx'
import { Loaded, useLoad } from '../ui/load.tsx'
import { openMenu } from '../ui/menu.tsx'
import { changePassword } from './sign-in.tsx'

const isHere = (href: string): 'page' | undefined =>
  `#/${route.value.join('/')}` === href ? 'page' : undefined

function Results({ query }: { query: string }): JSX.Element {
  const found = useLoad(
    () => findPages(selector`limit=50`, { q: query }),
    [query, pagesChanged.value],
    200,
  )
  return (
    <Loaded load={found}>
      {({ pages, more }) => (
        <>
          {pages.map((page) => (
            <a
              key={page.id}
              class="entry result"
              href={hrefOf(page)}
              aria-current={isHere(hrefOf(page))}
            >
              <span class="title">
                {page.title} <small>{page.path}</small>
              </span>
              <Marks page={page} />
            </a>
          ))}
          {(more || pages.length === 0) && (
            <p class="empty">
              {more
                ? 'There are more results. Keep typing to narrow them down.'
                : 'No page has all of these words.'}
            </p>
          )}
        </>
      )}
    </Loaded>
  )
}

function Regions(): JSX.Element | null {
  const regions = site.value.templates.filter(({ region }) => region)
  const found = useLoad(
    () =>
      findPages(
        selector`path=${regions.flatMap(({ region = '' }) => languages.value.counterparts(region))}`,
      ),
    [pagesChanged.value],
  )
  const titleFor = ({ name, title }: TemplateDescription): string =>
    title === 'Content' || title === name.slice(1) ? humanize(name.slice(1)) : translate(title)

  async function create(template: TemplateDescription): Promise<void> {
    const page = { template: template.name, title: titleFor(template) }
    go(
      hrefOf(
        await api<PageDocument>('PUT', `/pages${template.region}`, page, {
          headers: { 'If-None-Match': '*' },
        }),
      ),
    )
    await refreshPages()
  }

  if (regions.length === 0 || !found.value) return null
  const { pages } = found.value
  // Each in the default language, which can be made here, and then in those that it is translated into.
  const rows = regions.flatMap((template): [TemplateDescription, PageSummary?][] => {
    const own = languages.value
      .counterparts(template.region ?? '')
      .flatMap((key) => pages.find(({ path }) => path === key) ?? [])
    const hasDefault = own.some(
      (page) => page.path === template.region || languageOf(page) === languages.value.default,
    )
    return [...(hasDefault ? [] : [undefined]), ...own].map((page) => [template, page])
  })
  return (
    <>
      <h2>On every page</h2>
      {rows.map(([template, page]) => {
        const face = (
          <>
            <span class="fold">
              <Icon name="world" />
            </span>
            <span class="title">{page?.title || titleFor(template)}</span>
            {page && languages.value.areSeveral && (
              <small class="language" data-code={languageOf(page).code} />
            )}
          </>
        )
        return page ? (
          <a key={page.id} class="entry" href={hrefOf(page)} aria-current={isHere(hrefOf(page))}>
            {face}
            <Marks page={page} />
          </a>
        ) : (
          <button key={template.name} type="button" class="entry" onClick={() => create(template)}>
            {face}
          </button>
        )
      })}
    </>
  )
}

export function Sidebar(): JSX.Element {
  const [query, setQuery] = useState('')
  const [isOpen, setOpen] = useState(false)
  const { user, scope } = session.value
  useEffect(() => void reveal('/'), [])
  useEffect(() => setOpen(false), [route.value])
  const screens = allowedScreens()
  const links = [
    ...screens
      .filter(
        ({ group, path }) =>
          !group || screens.find((other) => other.group === group)?.path === path,
      )
      .map(({ path, icon, title, group }) => [`screens/${path}`, icon, group ?? translate(title)]),
    ['media', 'image', 'Images'],
    ['files', 'file-pdf', 'Files'],
    ['redirects', 'forward', 'Redirects'],
    ...(languages.value.areSeveral ? [['translations', 'world', 'Translations']] : []),
    ['trash', 'trash', 'Trash'],
    ['status', 'bolt', 'Status'],
    ...(scope === 'admin' ? [['users', 'users', 'Users']] : []),
  ]
  const openGroup = screens.find(({ path }) => isHere(`#/screens/${path}`))?.group
  const account = [
    { label: 'Change password…', icon: 'lock', run: changePassword },
    { label: 'Sign out', icon: 'sign-out', run: () => saveAll().then(signOut) },
  ]

  return (
    <nav class="sidebar" aria-label="Site" data-open={isOpen}>
      <div class="heading">
        <span class="narrow-only">
          <IconButton
            icon="menu"
            label="Show the pages"
            pressed={isOpen}
            onClick={() => setOpen(!isOpen)}
          />
        </span>
        <a class="brand" href="#/">
          Flexedge
        </a>
        <IconButton icon="plus" label="New page" onClick={() => createPage()} />
      </div>
      <input
        type="search"
        aria-label="Find a page"
        placeholder="Find a page"
        value={query}
        onInput={(event) => setQuery(event.currentTarget.value)}
      />
      <div class="pages">
        {query.trim() ? (
          <Results query={query} />
        ) : (
          <>
            <Tree />
            <Regions />
          </>
        )}
      </div>
      <div class="places">
        {links.map(([name, icon, title]) => (
          <a
            key={name}
            class="entry"
            href={`#/${name}`}
            aria-current={isHere(`#/${name}`) ?? (title === openGroup ? 'page' : undefined)}
          >
            <span class="fold">
              <Icon name={icon} />
            </span>
            {title}
          </a>
        ))}
        <button
          type="button"
          class="entry"
          onClick={(event) => openMenu(event.currentTarget, [account])}
        >
          <span class="fold">
            <Icon name="user" />
          </span>
          <span class="title">{user?.name || user?.email}</span>
        </button>
      </div>
    </nav>
  )
}
