/** What the dialogs of the Members screen share. */

import { field } from 'flexedge'
import { type action, coreTables, HttpError, type ModuleContext, sql } from 'flexedge/module'
import { continueMailing } from '../mail/mailings.ts'
import type { Settings } from '../options.ts'
import { type Product, readProducts } from '../products.ts'

export type Action = ReturnType<typeof action>
export type Table = NonNullable<Action['tables']>[number]
export type ScreenContext = Parameters<NonNullable<Action['when']>>[0]

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`

export const titlesOf = (products: readonly Product[]): string =>
  products.map(({ title }) => title).join(', ')

export const originOf = ({ env, c }: ScreenContext): string =>
  new URL(env.SITE_URL || c.req.url).origin

export const addressField = (notes: string, initial?: string, required = true) =>
  field.textarea({ label: 'Mail addresses', notes, required, default: initial })

/** The site's products, and a field that chooses among them. */
export async function productChoice(ctx: ModuleContext, areAllChosen = false) {
  const all = await readProducts(ctx)
  if (all.length === 0)
    throw new HttpError(409, 'There is no product yet. Add product ids to a page first.')
  // With a letter, since keys that are numbers would lose their order.
  const keyOf = ({ id }: Product): string => `page${id}`
  return {
    field: field.options({
      label: 'Products',
      input: 'checkboxes',
      required: true,
      options: Object.fromEntries(all.map((product) => [keyOf(product), { title: product.title }])),
      default: areAllChosen || all.length === 1 ? all.map(keyOf) : undefined,
    }),
    chosen: (options: readonly { key: string }[]): Product[] =>
      all.filter((product) => options.some(({ key }) => key === keyOf(product))),
  }
}

/** The address of a row of the Members screen. Undefined for a button above the table. */
export async function addressOfRow(
  ctx: ScreenContext & { id: string | number },
): Promise<string | undefined> {
  if (ctx.id === '') return undefined
  const [row] = await ctx.db.read(
    sql<{ email: string }>`SELECT email FROM ${coreTables(ctx).users} WHERE id = ${ctx.id}`,
  )
  if (!row) throw new HttpError(404, 'This member has been deleted')
  return row.email
}

export const DRY_RUN = 'Nothing has changed yet.'

/** The mailing is stored by now, so an error here only delays it until cron. */
export const startMailing = (ctx: ModuleContext, settings: Settings): Promise<void> =>
  continueMailing(ctx, settings).catch((error) =>
    console.error('A mailing could not begin yet:', error),
  )
