/** A screen's forms, and the actions behind its buttons. */

import type { ActionLink, ActionResult, FormField, RowId } from '../../core/protocol/screens.ts'
import { describeFields } from '../../core/schema/describe.ts'
import { checkFields, type Fields, withSettings } from '../../core/schema/field.ts'
import { formValues } from '../../core/schema/form-values.ts'
import { allows, type Scope } from '../../core/schema/scope.ts'
import type { Site } from '../../core/schema/site.ts'
import { Validation } from '../../core/schema/validation.ts'
import { HttpError, refuseAny } from '../../core/utils/errors.ts'
import { isRecord, own, type Stored } from '../../core/utils/json.ts'
import type { Action, DeclaredReport, Screen, ScreenContext } from '../../module/screen.ts'
import { toReport, toTables } from './screen-tables.ts'

interface Form {
  describe(): FormField[]
  /** Validates what was entered, and gives its values. */
  read(given: Stored): Stored
}

export function formOf({ '~site': site }: { '~site': Site }, declared: Fields = {}): Form {
  const bound = Object.entries(site.setup.bind(declared, 'A form'))
  const initial = Object.fromEntries(
    bound.flatMap(([name, { settings }]) =>
      settings.default == null ? [] : [[name, settings.default]],
    ),
  )
  // A default only fills the form, so that it can be cleared. A choice that has one is typed as never empty.
  const fields = Object.fromEntries(
    bound.map(([name, field]) => [
      name,
      field.type === 'options'
        ? field
        : withSettings(field, { ...field.settings, default: undefined }),
    ]),
  )
  return {
    describe: () =>
      describeFields(fields).map((field) => ({ ...field, initial: own(initial, field.name) })),
    read(given) {
      const validation = new Validation()
      const stored = checkFields(fields, { ...initial, ...given }, undefined, validation)
      for (const [name, { selectable }] of Object.entries(fields)) {
        if (
          selectable === 'pages' &&
          [own(stored, name) ?? []].flat().some((id) => typeof id !== 'number')
        )
          validation.at(name).report('Expected the id of a page')
      }
      refuseAny(validation.issues)
      return formValues(fields, stored)
    },
  }
}

/** Whoever may not see a screen runs none of its actions, and a token that only reads runs none at all. */
export const accessOf = (screen: Screen, { access }: Action): Scope =>
  screen.access === 'admin' ? 'admin' : access && access !== 'read' ? access : 'write'

export async function offered(
  screen: Screen,
  actions: Screen['actions'],
  ctx: ScreenContext,
): Promise<ActionLink[]> {
  const links = Object.entries(actions ?? {}).map(async ([name, action]): Promise<ActionLink[]> => {
    const { label, icon = 'play' } = action
    const isOffered =
      allows(ctx.caller.scope, accessOf(screen, action)) && ((await action.when?.(ctx)) ?? true)
    return isOffered ? [{ name, label, icon }] : []
  })
  return (await Promise.all(links)).flat()
}

const isAction = (result: unknown): result is Action =>
  isRecord(result) && typeof result.run === 'function'

/** Not any object with a title, since `run` may well end with a write that gives a page. */
const isReport = (result: unknown): result is DeclaredReport =>
  isRecord(result) && 'title' in result && ('text' in result || 'tables' in result)

/** The server keeps nothing between an action's dialogs, so each request goes through all of its steps. */
export async function runAction(
  action: Action,
  ctx: ScreenContext & { id: RowId },
  steps: readonly Stored[],
): Promise<ActionResult> {
  const { label: title, confirm: text, submit = title } = action
  if (action.access && !allows(ctx.caller.scope, action.access))
    throw new HttpError(403, `This needs the permission "${action.access}"`)
  if (!((await action.when?.(ctx)) ?? true))
    throw new HttpError(409, 'This cannot be done any more')
  const form = formOf(ctx, action.fields)
  const hasDialog = action.fields !== undefined || text !== undefined
  const [entered, ...later] = hasDialog ? steps : [{}, ...steps]
  if (!entered)
    return {
      dialog: { title, text, submit, tables: toTables(action.tables), fields: form.describe() },
    }
  const result = await action.run({ ...ctx, values: form.read(entered) })
  if (isAction(result)) return runAction(result, ctx, later)
  if (isReport(result)) return { report: toReport(result) }
  return typeof result === 'string' ? { message: result } : {}
}
