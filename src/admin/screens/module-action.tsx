/** Runs an action of a module's screen, with the dialogs that the server asks for. */

import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { ActionDialog, ActionResult, RowId } from '../../core/protocol/screens.ts'
import type { Issue } from '../../core/utils/errors.ts'
import type { Stored } from '../../core/utils/json.ts'
import { ModuleFields } from '../fields/module-fields.tsx'
import { ApiError, api } from '../state/api.ts'
import { notify } from '../state/notices.ts'
import { translate } from '../state/site.ts'
import { ask } from '../ui/dialog.tsx'
import { Form } from '../ui/form.tsx'
import { Findings, showReport } from './module-report.tsx'

interface Props {
  dialog: ActionDialog
  send(values: Stored): Promise<void>
  /** What was entered before someone went on, and came back. */
  entered: Stored
  onCancel(): void
  onBack?(): void
}

function ActionForm({ dialog, entered, send, onCancel, onBack }: Props): JSX.Element {
  const { fields, submit } = dialog
  const [values, setValues] = useState(entered)
  const [issues, setIssues] = useState<readonly Issue[]>([])
  const isAt = ({ path }: Issue, name: string): boolean => path.split('.')[0] === name
  function showIssues(error: unknown): void {
    const found = error instanceof ApiError ? error.issues : []
    setIssues(found)
    if (found.length === 0 || !found.every((issue) => fields.some(({ name }) => isAt(issue, name))))
      throw error
  }
  return (
    <Form
      action={translate(submit)}
      onCancel={onCancel}
      onBack={onBack}
      submit={() => send(values).catch(showIssues)}
    >
      <Findings {...dialog} />
      {fields.length > 0 && (
        <ModuleFields
          fields={fields}
          values={values}
          errorOf={(name) => issues.find((issue) => isAt(issue, name))?.message}
          onChange={setValues}
        />
      )}
    </Form>
  )
}

export async function runAction(path: string, row?: { id: RowId; name: string }): Promise<void> {
  const id = row?.id
  const done: { dialog: ActionDialog; values: Stored }[] = []
  const send = (...latest: Stored[]): Promise<ActionResult> =>
    api('POST', path, { id, steps: [...done.map(({ values }) => values), ...latest] })
  let result: ActionResult | undefined = await send()
  let entered: Stored = {}
  while (result?.dialog) {
    const dialog: ActionDialog = result.dialog
    // The dialog covers the table.
    const title =
      translate(dialog.title) + (row && dialog.fields.length === 0 ? `: ${row.name}` : '')
    const form = (answer: (result?: ActionResult) => void): JSX.Element => (
      <ActionForm
        dialog={dialog}
        entered={entered}
        onCancel={() => answer()}
        onBack={
          done.length === 0
            ? undefined
            : () => {
                const last = done.pop()
                entered = last?.values ?? {}
                answer({ dialog: last?.dialog })
              }
        }
        send={async (values) => {
          answer(await send(values))
          done.push({ dialog, values })
          entered = {}
        }}
      />
    )
    result = await ask(title, form, dialog.tables.length > 0)
  }
  if (result?.message) notify(result.message)
  if (result?.report) void showReport(result.report)
}
