import { type Field, type FieldArgument, type FieldSettings, settingsOf } from '../schema/field.ts'
import { options } from './options.ts'

function choiceOf(
  names: readonly string[],
  settings: FieldSettings<readonly string[]>,
): Field<string[]> {
  const choice = options({
    ...settings,
    input: 'checkboxes',
    options: Object.fromEntries(names.map((name) => [name, name])),
  })
  return {
    type: 'roles',
    settings: choice.settings,
    schema: choice.schema,
    selectable: 'keys',
    // A role that the site no longer has stays, so that a restriction never turns into none.
    read: (stored) => [stored].flat().filter((name) => typeof name === 'string'),
  }
}

/**
 * A choice among the site's roles. It is written and read as a list of role names.
 *
 * @example
 * field.roles('Who may see it')
 */
export function roles(argument?: FieldArgument<FieldSettings<readonly string[]>>): Field<string[]> {
  const settings = settingsOf(argument)
  return { ...choiceOf([], settings), bind: ({ site }) => choiceOf(site.roles, settings) }
}
