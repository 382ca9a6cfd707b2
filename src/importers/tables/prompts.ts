/** Changes the choices by questions in a terminal. */

import { Failure } from '../../core/utils/failure.ts'
import { own } from '../../core/utils/json.ts'
import { type Choices, parseChoices, type TableChoices } from './choices.ts'
import { COLUMN_TYPES } from './detect.ts'
import { overviewOf } from './overview.ts'
import { openColumns, type TablePlan } from './plan.ts'

export interface Dialog {
  say(text: string): void
  ask(question: string): Promise<string>
}

const HELP =
  'Enter keeps it. Or type: skip | publish | unpublish | title COLUMN | key COLUMN | COLUMN = TYPE'

function changeIn(answer: string, { table }: TablePlan): TableChoices {
  const column = (given: string): string => {
    const found = table.columns.find(
      ({ name }) => name.toLowerCase() === given.trim().toLowerCase(),
    )
    if (!found) throw new Failure(`There is no column "${given.trim()}"`)
    return found.name
  }
  const [, name, type = ''] = /^(.+?)\s*=\s*(.+)$/.exec(answer) ?? []
  if (name) return { columns: { [column(name)]: type } }
  const [, word = '', rest] = /^(\w+)(?:\s+(.+))?$/.exec(answer) ?? []
  if (rest && (word === 'title' || word === 'key')) return { [word]: rest.split(',').map(column) }
  if (/^(?:skip|pages|join)$/.test(answer)) return { as: answer as TableChoices['as'] }
  if (/^(?:un)?publish$/.test(answer))
    return { status: answer === 'publish' ? 'published' : 'unpublished' }
  throw new Failure(HELP)
}

/** Shows each table until it is accepted, and asks what its values leave open. */
export async function askChoices(
  dialog: Dialog,
  given: Choices,
  plan: (choices: Choices) => TablePlan[],
): Promise<Choices> {
  let choices = given
  let plans = plan(choices)
  dialog.say(
    `${HELP}\nTypes: ${COLUMN_TYPES.join(', ')}. A reference names its table: author = reference authors`,
  )
  for (let index = 0; index < plans.length; ) {
    const current = plans[index] as TablePlan
    const { name } = current.table
    const [open] = openColumns(current)
    if (!open) dialog.say(overviewOf(current, plans).join('\n'))
    const question = !open
      ? `${name}> `
      : `${name}, ${open.name}: ${open.orders ? `has "${open.example}" its day first, or its month? [dmy/mdy]` : `which is the decimal mark where "${open.example}" was written? [point/comma]`} `
    const answer = (await dialog.ask(question)).trim()
    if (!answer && !open) index++
    else {
      try {
        const change = open
          ? { columns: { [open.name]: `${open.type} ${answer || '?'}` } }
          : changeIn(answer, current)
        const before = own(choices, name)
        const changed = parseChoices(
          {
            ...choices,
            [name]: { ...before, ...change, columns: { ...before?.columns, ...change.columns } },
          },
          'That answer',
        )
        plans = plan(changed)
        choices = changed
      } catch (error) {
        if (!(error instanceof Failure)) throw error
        if (!open) dialog.say(error.details[0] ?? error.message)
      }
    }
  }
  return choices
}
