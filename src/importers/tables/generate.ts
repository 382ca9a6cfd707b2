/** `flexedge generate` for tables. */
import { basename, resolve } from 'node:path'
import { Failure } from '../../core/utils/failure.ts'
import type { Generated } from '../shared/code/file.ts'
import type { ImportInput } from '../shared/input.ts'
import type { Choices, TableChoices } from './choices.ts'
import { tablesCode } from './code.ts'
import { readingOptions } from './options.ts'
import { overviewOf } from './overview.ts'
import { choiceOf, planTables, refuseOpen, type TablePlan } from './plan.ts'
import { askChoices, type Dialog } from './prompts.ts'
import { readTables } from './read/files.ts'

function choicesOf(
  plan: TablePlan,
  plans: readonly TablePlan[],
  isWanted: (column: string, choice: string) => boolean,
): TableChoices {
  const { as, title, key, status } = plan
  const columns = plan.columns
    .map((column) => [column.name, choiceOf(column, plans)] as const)
    .filter((each) => isWanted(...each))
  return {
    as,
    ...(as === 'pages' && { title, key, status }),
    columns: as !== 'skip' && columns.length > 0 ? Object.fromEntries(columns) : undefined,
  }
}

/** A typo in a name must not pass in silence, since the choice may be to keep something private. */
function refuseUnknown(choices: Choices, plans: readonly TablePlan[]): void {
  const unknown = Object.entries(choices).flatMap(([name, { columns = {} }]) => {
    const { table } = plans.find((plan) => plan.table.name === name) ?? {}
    if (!table) return `There is no table "${name}"`
    return Object.keys(columns).flatMap((column) =>
      table.columns.some((each) => each.name === column) ? [] : `${name} has no column "${column}"`,
    )
  })
  if (unknown.length > 0)
    throw new Failure('The choices name what the source does not have:', unknown)
}

export async function generateForTables(
  input: ImportInput,
  given: Choices,
  dialog: Dialog | undefined,
): Promise<Generated> {
  const { paths, options } = input
  const reading = readingOptions(options)
  const { tables, notes } = readTables(input, reading)
  const plan = (choices: Choices): TablePlan[] => planTables(tables, choices, reading)
  const choices = dialog ? await askChoices(dialog, given, plan) : given
  const plans = plan(choices)
  refuseUnknown(choices, plans)
  refuseOpen(plans)

  const each = (isWanted: (table: string, column: string, choice: string) => boolean): Choices =>
    Object.fromEntries(
      plans.map((one) => [
        one.table.name,
        choicesOf(one, plans, (...column) => isWanted(one.table.name, ...column)),
      ]),
    )
  const detected = Object.keys(choices).length > 0 ? plan({}) : plans
  const wasDetected = (table: string, column: string, choice: string): boolean =>
    detected.some(
      (one) =>
        one.table.name === table &&
        one.columns.some((other) => other.name === column && choiceOf(other, detected) === choice),
    )
  // The fields say the rest. A later file may lack the values that show today how a date or a number is meant.
  const pinned = each(
    (table, column, choice) => choice.includes(' ') || !wasDetected(table, column, choice),
  )
  const files = paths.map((path) => basename(resolve(path)))
  const name = files[0]?.replace(/\..*/, '') || 'tables'
  return {
    code: tablesCode(
      plans,
      pinned,
      { name, files, reading: { ...reading, exclude: options.exclude } },
      options.out,
    ),
    notes: notes.map(({ place, message }) => `${place}: ${message}`),
    overview: dialog ? [] : plans.flatMap((one) => overviewOf(one, plans)),
    choices: each(() => true),
  }
}
