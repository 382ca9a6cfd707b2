/** "Who may see it": a page's own grants, and the rules that it inherits. */

import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { Proposal } from '../../core/protocol/impact.ts'
import type { AccessRules, PageSummary } from '../../core/protocol/pages.ts'
import { STAFF } from '../../core/schema/access.ts'
import { saveAll } from '../editing/open.ts'
import { confirmImpact } from '../impact/questions.tsx'
import { closeAll, impactOf, leftOpen } from '../impact/requests.ts'
import { notify, report } from '../state/notices.ts'
import { patchPage, readPage, refreshPages, rulesOf } from '../state/pages.ts'
import {
  describeRule,
  grantTitles,
  loadGrantTitles,
  site,
  templateNamed,
  titleOf,
  titleOfGrant,
} from '../state/site.ts'
import { askForm } from '../ui/dialog.tsx'

type Page = Pick<PageSummary, 'id'>
type Rule = AccessRules['rules'][number]

function sourceOf({ path, title, template }: Rule): string {
  const page = `“${title || path}”`
  if (template === null) return `from ${page}`
  const declared = templateNamed(template)
  return `from the template “${declared ? titleOf(declared) : template}” of ${page}`
}

const Rules = ({ rules }: { rules: readonly Rule[] }): JSX.Element => (
  <ul class="entries rules">
    {rules.map((rule) => (
      <li key={rule.path + rule.template}>
        <span>{describeRule(rule.grants)}</span>
        <small>
          {sourceOf(rule)}
          {rule.concealed && ', concealed'}
        </small>
      </li>
    ))}
  </ul>
)

interface Props {
  own: Rule | undefined
  inherited: readonly Rule[]
}

function AccessFields({ own, inherited }: Props): JSX.Element {
  const [chosen, setChosen] = useState(own?.grants ?? [])
  // Until someone chooses, it goes by the grants: a page for staff alone is concealed.
  const [choice, setChoice] = useState(own && own.concealed === true)
  const isConcealed =
    choice ?? (chosen.length > 0 && chosen.every((grant) => STAFF.includes(grant)))
  // A grant that the site no longer has is shown, so that it is not dropped unseen.
  const grants = new Set([
    ...site.value.roles.filter((role) => role !== 'admin'),
    ...Object.keys(grantTitles.value),
    ...(own?.grants ?? []),
  ])
  const toggle = (grant: string): void =>
    setChosen(chosen.includes(grant) ? chosen.filter((each) => each !== grant) : [...chosen, grant])
  const option = (conceals: boolean, label: string, notes: string): JSX.Element => (
    <label>
      <input
        type="radio"
        name="concealed"
        value={conceals ? 'yes' : ''}
        checked={isConcealed === conceals}
        onChange={() => setChoice(conceals)}
      />
      <span>
        {label} <small>{notes}</small>
      </span>
    </label>
  )
  return (
    <>
      {inherited.length > 0 && (
        <div class="stack">
          <p>It inherits these restrictions, which all apply:</p>
          <Rules rules={inherited} />
        </div>
      )}
      <fieldset class="options">
        <legend>
          {inherited.length > 0 ? 'Restrict it further to' : 'Restrict it to'} visitors with one of
          these{Object.keys(grantTitles.value).length === 0 && ' roles'}
        </legend>
        {[...grants].map((grant) => (
          <label key={grant}>
            <input
              type="checkbox"
              name="access"
              value={grant}
              checked={chosen.includes(grant)}
              onChange={() => toggle(grant)}
            />{' '}
            {titleOfGrant(grant)}
            {STAFF.includes(grant) && ' (staff only)'}
          </label>
        ))}
      </fieldset>
      {chosen.length > 0 && !inherited.some(({ concealed }) => concealed) && (
        <fieldset class="options explained">
          <legend>For everyone else</legend>
          {option(
            false,
            'Show the title and public fields',
            'The page stays in lists and search. Visitors who open it get a paywall, or a notice that it is restricted.',
          )}
          {option(
            true,
            'Hide completely',
            'The page is concealed from lists, menus and search. Visitors who open it get “Page not found”.',
          )}
        </fieldset>
      )}
      <p class="notes">
        {inherited.length === 0 && chosen.length === 0 && 'With none chosen, everyone may see it. '}
        This takes effect at once, also for all pages below it. Editors and admins see every page.
      </p>
    </>
  )
}

/** Returns whether it was saved. It asks first, unless the pages simply close. */
async function save(change: Proposal): Promise<boolean> {
  await saveAll()
  const impact = await impactOf([change])
  const hasOpen = leftOpen(impact).length > 0
  const answer = await confirmImpact(impact.every(({ kind }) => kind === 'closed') ? [] : impact, {
    title: 'Change who may see it?',
    action: 'Change',
    offer: hasOpen && { label: 'Restrict the translations too', isTicked: true },
  })
  if (answer?.takesOffer) await closeAll([change], impact)
  if (answer) await patchPage(change, { access: change.access, concealed: change.concealed })
  return answer !== undefined
}

export async function editAccess(page: Page): Promise<void> {
  const [rules, { path }] = await Promise.all([
    rulesOf(page),
    readPage(page),
    loadGrantTitles().catch(report),
  ])
  const own = rules.find((rule) => rule.path === path && rule.template === null)
  const inherited = rules.filter((rule) => rule !== own)
  const change = await askForm(
    'Who may see this page',
    'Save',
    <AccessFields own={own} inherited={inherited} />,
    ({ list }) => {
      // Below a concealed page there is no choice, and the page's own setting stays.
      const [choice] = list('concealed')
      const access = list('access')
      return {
        id: page.id,
        access,
        concealed:
          access.length > 0 && (choice === undefined ? own?.concealed === true : choice !== ''),
      }
    },
  )
  if (!change || !(await save(change))) return
  await refreshPages()
  const lifted =
    inherited.length > 0 ? 'It has only the restrictions that it inherits' : 'Everyone may see it'
  notify(
    change.access.length > 0
      ? `Restricted to ${describeRule(change.access)}${change.concealed ? ', and concealed' : ''}`
      : lifted,
  )
}
