/** Making, linking and unlinking a page's translations. */

import type { JSX } from 'preact'
import type { PageDocument, PageSummary, PageWithDraft } from '../../core/protocol/pages.ts'
import type { PageInLanguage } from '../../core/protocol/translations.ts'
import type { Language } from '../../core/schema/languages.ts'
import { languageName } from '../../core/schema/languages.ts'
import { keyOf } from '../../core/url/path.ts'
import { isEmpty, sameJson } from '../../core/utils/json.ts'
import { valueText } from '../editing/describe.ts'
import { saveAll } from '../editing/open.ts'
import { showsOriginal } from '../editing/original.tsx'
import { choosePage } from '../picker/picker.tsx'
import { api } from '../state/api.ts'
import { languageOf, languages, versionsOf } from '../state/languages.ts'
import { notify } from '../state/notices.ts'
import { isRegion, patchPage, refreshPages } from '../state/pages.ts'
import { go, hrefOf } from '../state/route.ts'
import { labelOf, site, templateNamed } from '../state/site.ts'
import { askForm, confirm } from '../ui/dialog.tsx'
import { Input } from '../ui/form.tsx'
import { Icon } from '../ui/icon.tsx'
import type { Commands } from '../ui/menu.tsx'
import { openMenu } from '../ui/menu.tsx'
import { openAndRefresh } from './commands.tsx'

type Page = Pick<PageSummary, 'id' | 'path' | 'title'>

export async function translatePage(page: Page, code: string): Promise<void> {
  await saveAll()
  const input = (
    <Input
      required
      label={`Title in ${languageName(code)}`}
      name="title"
      defaultValue={page.title}
      notes={`It begins as an unpublished copy of this page.${isRegion(page) || languages.value.isHome(keyOf(page.path)) ? '' : ' Its address is made from this title.'}`}
    />
  )
  const made = await askForm(
    `Translate into ${languageName(code)}`,
    'Translate',
    input,
    ({ text }) =>
      api<PageDocument>('POST', `/translations/${page.id}`, {
        language: code,
        title: text('title'),
      }),
  )
  if (made) showsOriginal.value = true
  await openAndRefresh(made)
}

/** Asks first where the translation would give up a value of its own. */
async function mayShare(original: Page, translation: Page): Promise<boolean> {
  const [theirs, own] = (
    await Promise.all(
      [original, translation].map(({ id }) => api<PageWithDraft>('GET', `/drafts/${id}`)),
    )
  ).map(({ page }) => page) as [PageDocument, PageDocument]
  const lost = (templateNamed(own.template)?.fields ?? []).filter(
    ({ name, shared }) =>
      shared &&
      ![own, theirs].some(({ fields }) => isEmpty(fields[name])) &&
      !sameJson(own.fields[name], theirs.fields[name]),
  )
  const isAlike = own.template === theirs.template
  const warning = (
    <ul class="entries">
      {!isAlike && (
        <li>
          <span>
            “{own.title}” and “{theirs.title}” have different templates.
          </span>
        </li>
      )}
      {lost.map((field) => (
        <li key={field.name}>
          <span>
            {labelOf(field)} of “{own.title}” changes from{' '}
            {valueText(field, own.fields[field.name])} to{' '}
            {valueText(field, theirs.fields[field.name])}.
          </span>
        </li>
      ))}
    </ul>
  )
  return (lost.length === 0 && isAlike) || confirm('Link these pages?', 'Link', warning)
}

async function link(
  page: Page,
  versions: readonly PageInLanguage[],
  missing: readonly Language[],
): Promise<void> {
  const others = missing.map(({ code }) => code)
  const isOwnField = site.value.templates.some(({ fields }) =>
    fields.some(({ name }) => name === 'language'),
  )
  const chosen = await choosePage(
    'Link a page in another language',
    isOwnField ? {} : { selector: `language=${others.join('|')}` },
  )
  if (!chosen) return
  // The original is a page that has translations already, or else the one in the default language.
  const leads =
    versions.length === 1 &&
    (languageOf(chosen) === languages.value.default || (await versionsOf(chosen.id)).length > 1)
  const [original, translation] = leads ? [chosen, page] : [page, chosen]
  const former = (await versionsOf(translation.id)).find(
    ({ id, isOriginal }) => isOriginal && id !== translation.id,
  )
  const question = (
    <p>
      “{translation.title}” is a translation of “{former?.title}”, and will no longer be.
    </p>
  )
  if (former && !(await confirm('Link it here instead?', 'Link', question))) return
  if (!(await mayShare(original, translation))) return
  await saveAll()
  await patchPage(translation, { translationOf: original.id })
  await refreshPages()
  notify(`“${translation.title}” is now a translation of “${original.title}”`)
}

async function unlink(page: Page): Promise<void> {
  const text = (
    <p>
      All pages stay as they are, but this one and the others no longer lead to each other or share
      any field.
    </p>
  )
  if (!(await confirm('Unlink it from its translations?', 'Unlink', text))) return
  await patchPage(page, { translationOf: null })
  await refreshPages()
}

const stateOf = ({ outdatedSince, status, isOriginal }: PageInLanguage): string =>
  [isOriginal && 'original', status === 'unpublished' && status, outdatedSince && 'outdated']
    .filter(Boolean)
    .join(', ')

export function LanguageMenu({
  page,
  versions,
}: {
  page: Page
  versions: readonly PageInLanguage[]
}): JSX.Element {
  const missing = languages.value.all.filter(
    ({ code }) => !versions.some(({ language }) => language === code),
  )
  const commands: Commands = [
    versions.map(
      (version) =>
        version.id !== page.id && {
          label: `${languageName(version.language)}: ${version.title}`,
          icon: 'file-text',
          keys: stateOf(version),
          run: () => go(hrefOf(version)),
        },
    ),
    missing.map(({ code }) => ({
      label: `Translate into ${languageName(code)}…`,
      icon: 'plus',
      run: () => translatePage(page, code),
    })),
    [
      missing.length > 0 &&
        !isRegion(page) && {
          label: 'Link an existing page…',
          icon: 'link',
          run: () => link(page, versions, missing),
        },
      versions.length > 1 &&
        !isRegion(page) && { label: 'Unlink this page…', icon: 'ban', run: () => unlink(page) },
    ],
  ]
  return (
    <button
      type="button"
      title="Translations"
      aria-haspopup="menu"
      onClick={(event) => openMenu(event.currentTarget, commands)}
    >
      <Icon name="world" />
      <span class="wide-only">{languageName(languageOf(page).code)}</span>
    </button>
  )
}
