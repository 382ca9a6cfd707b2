/** What can be done to a page as a whole. Unlike its content, these take effect at once. */

import type { PageDocument, PageSummary, Referrers } from '../../protocol/pages.ts'
import { languageName } from '../../schema/languages.ts'
import type { Status } from '../../schema/page-input.ts'
import { misplacement } from '../../schema/tree-rules.ts'
import { selector } from '../../selector/selector.ts'
import { keyBelow, keyOf, nameOf, parentKey } from '../../url/path.ts'
import { saveAll } from '../editing/open.ts'
import { choosePage } from '../picker/picker.tsx'
import { api } from '../state/api.ts'
import { languageOf, languages } from '../state/languages.ts'
import { tell } from '../state/notices.ts'
import {
  branches,
  findPages,
  forgetBranch,
  pageWithId,
  refreshPages,
  reveal,
} from '../state/pages.ts'
import { go, hrefOf, route } from '../state/route.ts'
import { pageTemplates, templateNamed, titleOf } from '../state/site.ts'
import { askForm, confirm } from '../ui/dialog.tsx'
import { Input } from '../ui/form.tsx'
import type { Commands } from '../ui/menu.tsx'
import { fromLocal, timeZone, toLocal } from '../ui/time.ts'
import { editAccess, mayMove, rulesAt } from './access.tsx'

type Page = Pick<PageSummary, 'id' | 'path' | 'title' | 'status' | 'template'>

const urlOf = ({ path }: Page): string => `/pages${encodeURI(path)}`

/** Those that may stand below a page with this template, its default first. */
export function templateOptions(parent?: string): [string, string][] {
  const above = templateNamed(parent ?? '')
  const order = above?.children?.templates ?? []
  return pageTemplates()
    .filter((template) => !above || !misplacement(template, above))
    .sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name))
    .map((template) => [template.name, titleOf(template)])
}

export async function openAndRefresh(page: PageDocument | undefined): Promise<void> {
  if (!page) return
  go(hrefOf(page))
  await refreshPages()
}

/** Without a parent, it is the site's first page. */
export async function createPage(parent: string | undefined): Promise<void> {
  const siblings = parent === '/' ? [] : branches.value.get(keyOf(parent ?? ''))?.pages
  const above = parent && (await findPages(selector`path=${parent}`)).pages[0]?.template
  const options = templateOptions(above)
  if (options.length === 0) return tell(`${parent} takes no pages below it.`, true)
  const preferred =
    templateNamed(above ?? '')?.children?.templates?.[0] ?? siblings?.at(-1)?.template
  const fields = (
    <>
      <Input
        required
        label="Title"
        name="title"
        notes={parent && `It goes below ${parent}, and stays unpublished for now.`}
      />
      <Input label="Template" name="template" options={options} defaultValue={preferred} />
    </>
  )
  await openAndRefresh(
    await askForm('New page', 'Create', fields, ({ text }) => {
      const page = { title: text('title'), template: text('template') }
      return parent
        ? api<PageDocument>('POST', '/pages', { ...page, parent })
        : api<PageDocument>('PUT', '/pages/', page)
    }),
  )
}

async function duplicate({ id, path, title }: Page): Promise<void> {
  await saveAll()
  const hasChildren = path !== '/' && (await findPages(selector`id=${id}`)).pages[0]?.children
  const input = (
    <>
      <Input
        required
        label="Title of the copy"
        name="title"
        defaultValue={`${title} (copy)`}
        notes="Copies are unpublished."
      />
      {Boolean(hasChildren) && (
        <div class="options">
          <label>
            <input type="checkbox" name="recursive" /> With all pages below it
          </label>
        </div>
      )}
    </>
  )
  await openAndRefresh(
    await askForm('Duplicate', 'Duplicate', input, ({ text }) =>
      api<PageDocument>('POST', '/duplicate', {
        id,
        title: text('title'),
        recursive: Boolean(text('recursive')),
      }),
    ),
  )
}

/** Gives whether it moved. */
async function moveTo(page: Page, to: string): Promise<boolean> {
  if (!(await mayMove(page, to))) return false
  await api('POST', '/move', { from: page.path, to })
  await refreshPages()
  await reveal(to)
  const isRestricted = (await rulesAt(to)).length > 0
  const language = languageOf({ path: to })
  const change =
    language === languageOf(page) ? '' : ` It now counts as ${languageName(language.code)}.`
  tell(
    `Moved to ${to}${isRestricted ? ', where it is restricted' : ''}. The old address redirects.${change}`,
  )
  return true
}

export const moveBelow = (page: Page, parent: string): Promise<boolean> =>
  moveTo(page, keyBelow(parent, page.path))

function rename(page: Page): Promise<unknown> {
  const key = keyOf(page.path)
  const input = (
    <Input
      required
      label="Name in the address"
      name="to"
      defaultValue={nameOf(key)}
      notes="Links and references stay, and the old address redirects."
    />
  )
  return askForm('Rename', 'Rename', input, async ({ text }) => {
    if (text('to') === nameOf(key)) return
    const parent = parentKey(key) ?? '/'
    const { name } = await api<{ name: string }>(
      'GET',
      `/name?${new URLSearchParams({ title: text('to'), parent })}`,
    )
    const to = `${parent}${name}/`
    if (to !== key) await moveTo(page, to)
  })
}

async function changeDate(page: Page): Promise<void> {
  const { published } = await api<PageDocument>('GET', urlOf(page))
  const input = (
    <Input
      required
      label={`Published on (${timeZone()})`}
      name="published"
      type="datetime-local"
      defaultValue={toLocal(published ? Date.parse(published) : Date.now())}
      notes="Lists and feeds may show it and sort by it. It does not publish the page."
    />
  )
  await askForm('Date of publishing', 'Save', input, async ({ text }) => {
    await api('PATCH', urlOf(page), { published: fromLocal(text('published')) })
    await refreshPages()
  })
}

/** The sibling may be below another parent, to which the page then moves first. */
export async function placeBeside(
  page: Page,
  side: 'before' | 'after',
  sibling: Page,
): Promise<void> {
  const path = `${parentKey(keyOf(sibling.path))}${nameOf(keyOf(page.path))}/`
  if (path !== keyOf(page.path) && !(await moveTo(page, path))) return
  // It has arrived, even where its new siblings are sorted by their template.
  await api('POST', '/reorder', { path, side, sibling: sibling.path }).catch(
    (error) => (error.status === 409 && path !== keyOf(page.path)) || Promise.reject(error),
  )
  await refreshPages()
}

async function setStatus(page: Page, status: Status, done: string): Promise<void> {
  await api('PATCH', urlOf(page), { status })
  await refreshPages()
  tell(done)
}

async function trash(page: Page): Promise<void> {
  const { fields } = await api<Referrers>(
    'GET',
    `/references${encodeURI(page.path)}?recursive=true`,
  )
  const outside = Object.values(fields)
    .flat()
    .filter(({ path }) => !keyOf(path).startsWith(keyOf(page.path)))
  const referrers = [...new Map(outside.map((each) => [each.id, each])).values()]
  const warning = (
    <>
      <p>
        “{page.title}” and any pages below it leave the site. You can restore them from the trash.
      </p>
      <p>
        {referrers.length > 0
          ? 'These pages reference them, and will go without:'
          : 'No other page references them.'}
      </p>
      {referrers.length > 0 && (
        <ul class="entries">
          {referrers.map(({ id, title, path }) => (
            <li key={id}>
              <span>{title}</span>
              <small>{path}</small>
            </li>
          ))}
        </ul>
      )}
    </>
  )
  if (!(await confirm('Move to the trash?', 'Move to the trash', warning))) return
  await saveAll()
  await api('DELETE', `${urlOf(page)}?trash=true&recursive=true`)
  const gone = [page.id, ...forgetBranch(page.path)]
  if (gone.some((id) => route.value.join() === `pages,${id}`)) go('#/trash')
  await refreshPages()
}

export function pageCommands(page: Page): Commands {
  const { status } = page
  const parent = parentKey(keyOf(page.path))
  const siblings = branches.value.get(parent ?? '')?.pages ?? []
  const at = siblings.findIndex(({ id }) => id === page.id)
  const above = [...branches.value.values()]
    .flatMap(({ pages }) => pages)
    .find(({ path }) => keyOf(path) === parent)
  const isSorted = templateNamed(above?.template ?? '')?.children?.sort
  const [before, after] = at < 0 || isSorted ? [] : [siblings[at - 1], siblings[at + 1]]
  const isHome = languages.value.isHome(keyOf(page.path))
  const canMove = parent !== undefined && !isHome
  return [
    [
      templateOptions(page.template).length > 0 && {
        label: 'New page below…',
        icon: 'plus',
        run: () => createPage(page.path),
      },
      pageWithId(page.id)?.children !== 0 && {
        label: 'Pages below as a table',
        icon: 'table',
        run: () => go(`#/children/${page.id}`),
      },
      { label: 'Duplicate…', icon: 'copy', run: () => duplicate(page) },
    ],
    [
      before !== undefined && {
        label: 'Move up',
        icon: 'arrow-up',
        keys: 'Alt+↑',
        run: () => placeBeside(page, 'before', before),
      },
      after !== undefined && {
        label: 'Move down',
        icon: 'arrow-down',
        keys: 'Alt+↓',
        run: () => placeBeside(page, 'after', after),
      },
      canMove && {
        label: 'Move to…',
        icon: 'folder',
        run: () =>
          choosePage('Move below').then((target) => target && moveBelow(page, target.path)),
      },
      canMove && { label: 'Rename…', icon: 'pencil', run: () => rename(page) },
    ],
    [
      { label: 'Who may see it…', icon: 'users', run: () => editAccess(page) },
      { label: 'Date of publishing…', icon: 'clock', run: () => changeDate(page) },
      status === 'published' && {
        label: 'Hide from lists',
        icon: 'eye-slash',
        run: () => setStatus(page, 'hidden', 'Hidden. It keeps its address, but is not listed.'),
      },
      status === 'hidden' && {
        label: 'Show in lists',
        icon: 'eye',
        run: () => setStatus(page, 'published', 'It is listed again'),
      },
      status !== 'unpublished' && {
        label: 'Unpublish',
        icon: 'lock',
        run: () => setStatus(page, 'unpublished', 'Unpublished'),
      },
      parent !== undefined && {
        label: 'Move to the trash…',
        icon: 'trash',
        keys: 'Delete',
        run: () => trash(page),
      },
    ],
  ]
}
