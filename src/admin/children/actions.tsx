/** What can be done to the selected pages. Each asks what it has to, and returns its job. */

import type { JSX } from 'preact'
import { useId, useState } from 'preact/hooks'
import type { PageSummary } from '../../core/protocol/pages.ts'
import type { FieldDescription, TemplateDescription } from '../../core/schema/describe.ts'
import { isEmpty } from '../../core/utils/json.ts'
import { Field } from '../fields/fields.tsx'
import { confirmImpact, mayExpose } from '../impact/questions.tsx'
import { impactOf } from '../impact/requests.ts'
import { chooseToUnpublish, idsOf } from '../pages/status.ts'
import { choosePage } from '../picker/picker.tsx'
import { notify } from '../state/notices.ts'
import { labelOf } from '../state/site.ts'
import { ask } from '../ui/dialog.tsx'
import { Form } from '../ui/form.tsx'
import { plural } from '../ui/screen.tsx'
import { listedFields } from './columns.ts'
import type { Job } from './steps.ts'

export interface Planned {
  job: Job
  /** Such as `Publishing`, and `Published`. */
  doing: string
  done: string
}

type Plan = (
  pages: readonly PageSummary[],
  template: TemplateDescription | undefined,
) => Promise<Planned | undefined>

interface Choice {
  field: FieldDescription
  value: unknown
}

/** What every page would refuse. A draft keeps such a value, but these pages change at once. */
function problemWith({ field, value }: Choice): string | undefined {
  const { type, required, integer, min = -Infinity, max = Infinity } = field
  if (isEmpty(value)) return required && isEmpty(field.default) ? 'It cannot be empty' : undefined
  if (type !== 'number' && type !== 'percent') return undefined
  if (typeof value !== 'number') return 'This is not a number'
  if (integer && !Number.isInteger(value)) return 'It has to be a whole number'
  if (value < Number(min)) return `It has to be at least ${min}`
  return value > Number(max) ? `It can be at most ${max}` : undefined
}

function FieldForm({
  fields,
  count,
  answer,
}: {
  fields: readonly FieldDescription[]
  count: number
  answer(choice?: Choice): void
}): JSX.Element {
  const [{ field, value }, setChoice] = useState<Choice>({
    field: fields[0] as FieldDescription,
    value: null,
  })
  const [wasTried, setTried] = useState(false)
  const problem = problemWith({ field, value })
  const id = useId()
  return (
    <Form
      action={`Change ${plural(count, 'page')}`}
      onCancel={() => answer()}
      submit={() => (problem ? setTried(true) : answer({ field, value }))}
    >
      <div class="field">
        <label for={id}>Field</label>
        <select
          id={id}
          value={field.name}
          onChange={({ currentTarget }) =>
            setChoice({ field: fields[currentTarget.selectedIndex] ?? field, value: null })
          }
        >
          {fields.map((each) => (
            <option key={each.name} value={each.name}>
              {labelOf(each)}
            </option>
          ))}
        </select>
      </div>
      <Field
        key={field.name}
        field={field}
        value={value}
        error={wasTried ? problem : undefined}
        onChange={(change) => setChoice((old) => ({ ...old, value: change(old.value) ?? null }))}
      />
      <p class="notes">
        {isEmpty(value) ? 'Left empty, it clears the field.' : 'It replaces what the pages have.'}{' '}
        Published pages change on the site at once.
      </p>
    </Form>
  )
}

const setField: Plan = async (pages, template) => {
  const fields = [...new Set([...listedFields(template), ...(template?.fields ?? [])])].filter(
    ({ type }) => type !== 'flex',
  )
  if (fields.length === 0)
    return void notify('These pages have no field besides their blocks.', true)
  const choice = await ask<Choice>('Set a field', (answer) => (
    <FieldForm fields={fields} count={pages.length} answer={answer} />
  ))
  if (!choice) return undefined
  const entries = pages.map(({ id }) => ({ id, fields: { [choice.field.name]: choice.value } }))
  return {
    job: { action: 'set', pages: entries },
    doing: `Setting ${labelOf(choice.field)}`,
    done: 'Changed',
  }
}

const publish: Plan = async (pages) => {
  const drafts = pages.filter(({ drafted }) => drafted).length
  const agrees = await mayExpose(
    pages.map(({ id }) => ({ id, publish: true })),
    {
      title: 'Publish these pages?',
      action: 'Publish',
      lead: `${plural(pages.length, 'page')} will be on the site${drafts > 0 ? `, ${drafts} of them with what their drafts have now` : ''}.`,
    },
  )
  if (!agrees) return undefined
  return {
    job: { action: 'publish', pages: idsOf(pages) },
    doing: 'Publishing',
    done: 'Published',
  }
}

const unpublish: Plan = async (pages) => {
  const answer = await chooseToUnpublish(pages, {
    title: 'Unpublish these pages?',
    lead: `Visitors will no longer find ${plural(pages.length, 'page')}.`,
  })
  if (!answer) return undefined
  return {
    job: { action: 'unpublish', pages: answer.chosen },
    doing: 'Unpublishing',
    done: 'Unpublished',
  }
}

const move: Plan = async (pages) => {
  const parent = (await choosePage('Move below'))?.id
  if (!parent) return undefined
  const agrees = await mayExpose(
    pages.map(({ id }) => ({ id, parent })),
    { title: 'Move these pages?', action: 'Move' },
  )
  if (!agrees) return undefined
  return { job: { action: 'move', parent, pages: [...pages] }, doing: 'Moving', done: 'Moved' }
}

const trash: Plan = async (pages) => {
  const answer = await confirmImpact(
    await impactOf(pages.map(({ id }) => ({ id, remove: true }))),
    {
      title: 'Move to the trash?',
      action: 'Move to the trash',
      lead: 'You can restore them from the trash.',
    },
  )
  if (!answer) return undefined
  return {
    job: { action: 'trash', pages: [...pages] },
    doing: 'Moving to the trash',
    done: 'Trashed',
  }
}

export const ACTIONS: [label: string, plan: Plan][] = [
  ['Set a field…', setField],
  ['Publish…', publish],
  ['Unpublish…', unpublish],
  ['Move…', move],
  ['Trash…', trash],
]
