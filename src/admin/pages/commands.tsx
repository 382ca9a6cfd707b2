/** What can be done to a page as a whole. Unlike its content, these take effect at once. */

import type { PageDocument, PageSummary } from '../../core/protocol/pages.ts'
import type { Status } from '../../core/schema/page-input.ts'
import { misplacement } from '../../core/schema/tree-rules.ts'
import { selector } from '../../core/selector/selector.ts'
import { keyOf, parentKey } from '../../core/url/path.ts'
import { saveAll } from '../editing/open.ts'
import { choosePage } from '../picker/picker.tsx'
import { api } from '../state/api.ts'
import { languages } from '../state/languages.ts'
import { notify } from '../state/notices.ts'
import {
  branches,
  findPages,
  pageWithId,
  patchPage,
  readPage,
  refreshPages,
} from '../state/pages.ts'
import { go, hrefOf } from '../state/route.ts'
import { describeRule, pageTemplates, templateNamed, titleOf } from '../state/site.ts'
import { askForm } from '../ui/dialog.tsx'
import { Input } from '../ui/form.tsx'
import type { Commands } from '../ui/menu.tsx'
import { fromLocal, timeZone, toLocal } from '../ui/time.ts'

type Page = Pick<PageSummary, 'id' | 'path' | 'title' | 'status' | 'template'>

// These load on first use. They ask the server what a change means for the drafts too.
const placement = (): Promise<typeof import('./placement.tsx')> =>
  saveAll().then(() => import('./placement.tsx'))
const statuses = (): Promise<typeof import('./status.ts')> =>
  saveAll().then(() => import('./status.ts'))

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
  const locked = page.notes?.find(({ path }) => path === 'access')
  if (locked) notify(`It is only for ${describeRule(page.access)}, as the pages beside it are.`)
  await refreshPages()
}

/** Without a parent, it is the site's first page. */
/** By default below the home page, or as that on an empty site. The tree cannot tell which, since it may still be loading. */
export async function createPage(given?: Pick<Page, 'id'>): Promise<void> {
  const below = given ?? (await findPages(selector`path=/`)).pages[0]
  const { path: parent, template: above } = below ? await readPage(below) : {}
  const siblings = parent === '/' ? [] : branches.value.get(keyOf(parent ?? ''))?.pages
  const options = templateOptions(above)
  if (options.length === 0) return notify(`${parent} cannot have pages below it.`, true)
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
      return below
        ? api<PageDocument>('POST', '/pages', { ...page, parent: below.id })
        : api<PageDocument>('PUT', '/pages/', page, { headers: { 'If-None-Match': '*' } })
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

export const moveBelow = async (page: Page, parent: Pick<Page, 'id'>): Promise<boolean> =>
  (await placement()).moveBelow(page, parent)

export const placeBeside = async (
  page: Page,
  side: 'before' | 'after',
  sibling: Page,
): Promise<void> => (await placement()).placeBeside(page, side, sibling)

async function changeDate(page: Page): Promise<void> {
  const { published } = await readPage(page)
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
    await patchPage(page, { published: fromLocal(text('published')) })
    await refreshPages()
  })
}

async function setStatus(page: Page, status: Status, done: string): Promise<void> {
  await patchPage(page, { status })
  await refreshPages()
  notify(done)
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
        run: () => createPage(page),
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
        run: () => choosePage('Move below').then((target) => target && moveBelow(page, target)),
      },
      canMove && {
        label: 'Rename…',
        icon: 'pencil',
        run: async () => (await placement()).rename(page),
      },
    ],
    [
      {
        label: 'Who may see it…',
        icon: 'users',
        run: async () => (await import('./access-dialog.tsx')).editAccess(page),
      },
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
        run: async () => (await statuses()).unpublishPage(page),
      },
      status === 'unpublished' && {
        label: 'Publish',
        icon: 'check',
        run: async () => (await statuses()).publishPage(page),
      },
      parent !== undefined && {
        label: 'Move to the trash…',
        icon: 'trash',
        keys: 'Delete',
        run: async () => (await statuses()).trashPage(page),
      },
    ],
  ]
}
