/** Granting and withdrawing free access. */

import { field } from 'flexedge'
import { action, inArray, type ModuleContext, sql } from 'flexedge/module'
import { addressesIn } from '../addresses.ts'
import { owns, readHoldings } from '../grants.ts'
import { WEEK_MINUTES } from '../mail/access.ts'
import { addMailing, type Mailing } from '../mail/mailings.ts'
import type { Settings } from '../options.ts'
import { type Member, readMembers } from '../ownership.ts'
import type { Product } from '../products.ts'
import {
  type Action,
  addressField,
  addressOfRow,
  counted,
  DRY_RUN,
  originOf,
  productChoice,
  startMailing,
  type Table,
  titlesOf,
} from './dialogs.ts'

interface Step {
  email: string
  product: Product
  /** Whether it has free access to it now. */
  isFree: boolean
  isBought: boolean
  member: Member | undefined
}

async function stepsFor(
  ctx: ModuleContext,
  addresses: readonly string[],
  products: readonly Product[],
): Promise<Step[]> {
  const [members, holdings] = await Promise.all([
    readMembers(ctx, addresses),
    readHoldings(ctx, addresses),
  ])
  const byOwner = Map.groupBy(holdings, ({ owner }) => owner)
  return addresses.flatMap((email) => {
    const { free = [], bought = [] } = Object.groupBy(byOwner.get(email) ?? [], ({ state }) =>
      state === 'free' ? state : 'bought',
    )
    const member = members.find((each) => each.email === email)
    return products.map((product) => ({
      email,
      product,
      member,
      isFree: owns(free, product),
      isBought: owns(bought, product),
    }))
  })
}

const tableOf = (steps: readonly Step[], describe: (step: Step) => string): Table => ({
  columns: { email: 'Address', product: 'Product', outcome: 'Outcome' },
  rows: steps.map((step) => ({
    email: step.email,
    product: step.product.title,
    outcome: describe(step),
  })),
})

const addressesOf = (steps: readonly Step[]): string[] => [
  ...new Set(steps.map(({ email }) => email)),
]

const isGranted = ({ member, isFree }: Step): boolean => !member?.isStaff && !isFree

function describeGrant(step: Step): string {
  if (step.member?.isStaff) return 'Left out: an editor sees every page'
  if (step.isFree) return 'Has free access already'
  return `Free access${step.isBought ? ', beside the purchase' : step.member ? '' : ', and a new account'}`
}

function grant(
  steps: readonly Step[],
  language: string,
  sendsMail: boolean,
  settings: Settings,
): Action {
  const granted = steps.filter(isGranted)
  const addresses = addressesOf(granted)
  const tables = [tableOf(steps, describeGrant)]
  const who = counted(addresses.length, 'member')
  return action({
    label: 'Grant free access: dry run',
    confirm: `${DRY_RUN} ${who} would get free access, and ${sendsMail ? 'a mail with a link' : 'no mail'}.`,
    tables,
    submit: 'Grant',
    async run(ctx) {
      const products = [...new Set(granted.map(({ product }) => product))]
      const rows = granted.map(({ email, product }) => [email, product.id])
      const mailing: Mailing = {
        reason: 'free',
        addresses,
        pageIds: products.map(({ id }) => id),
        minutes: WEEK_MINUTES,
        origin: originOf(ctx),
      }
      const isMailed = sendsMail && addresses.length > 0
      await ctx.db.write([
        ...addresses.map((email) => ctx.users.add(email)),
        sql`INSERT OR IGNORE INTO member_free_access SELECT value ->> 0, value ->> 1, ${language}, ${Date.now()} FROM ${inArray(rows)}`,
        ...(isMailed
          ? [addMailing(`Free access: ${titlesOf(products)}`, mailing, addresses.length)]
          : []),
      ])
      if (isMailed) await startMailing(ctx, settings)
      return {
        title: 'Free access is granted',
        text: `${who} got free access.${isMailed ? ' Mailings shows how far their mails are.' : ''}`,
        tables,
      }
    },
  })
}

export const grantAction = (settings: Settings): Action => ({
  label: 'Grant free access…',
  icon: 'unlock',
  async run(ctx) {
    const [products, address] = await Promise.all([productChoice(ctx), addressOfRow(ctx)])
    const codes = Object.keys(ctx.schema().languages ?? {})
    const names = new Intl.DisplayNames('en', { type: 'language' })
    const language = field.options({
      label: 'Language of their mails',
      options: Object.fromEntries(codes.map((code) => [code, { title: names.of(code) ?? code }])),
      default: codes[0] ?? '',
    })
    return action({
      label: 'Grant free access',
      submit: 'Dry run',
      fields: {
        addresses: addressField(
          'One on each line. An address that has no account gets one.',
          address,
        ),
        products: products.field,
        mail: field.checkbox({ label: 'Mail them a link', default: true }),
        ...(codes.length > 1 && { language }),
      },
      run: async ({ values }) =>
        grant(
          await stepsFor(
            ctx,
            addressesIn(values.addresses, 'addresses'),
            products.chosen(values.products),
          ),
          ctx.languageFor(Object(values).language?.key ?? ''),
          values.mail,
          settings,
        ),
    })
  },
})

const describeWithdrawal = ({ isFree, isBought }: Step): string =>
  isFree
    ? `Free access ends${isBought ? ', and the purchase stays' : ''}`
    : `Has no free access${isBought ? ', but a purchase, which stays' : ''}`

function withdraw(steps: readonly Step[]): Action {
  const ended = steps.filter(({ isFree }) => isFree)
  const tables = [tableOf(steps, describeWithdrawal)]
  const who = counted(addressesOf(ended).length, 'member')
  return action({
    label: 'Withdraw free access: dry run',
    confirm: `${DRY_RUN} ${who} would lose free access. Nobody is mailed.`,
    tables,
    submit: 'Withdraw',
    async run({ db }) {
      const rows = ended.flatMap(({ email, product }) => product.pageIds.map((id) => [email, id]))
      await db.write([
        sql`DELETE FROM member_free_access WHERE (owner, page_id) IN (SELECT value ->> 0, value ->> 1 FROM ${inArray(rows)})`,
      ])
      return { title: 'Free access is withdrawn', text: `${who} lost free access.`, tables }
    },
  })
}

export const withdrawAction: Action = {
  label: 'Withdraw free access…',
  icon: 'lock',
  async run(ctx) {
    const [products, address] = await Promise.all([productChoice(ctx), addressOfRow(ctx)])
    return action({
      label: 'Withdraw free access',
      submit: 'Dry run',
      fields: { addresses: addressField('One on each line.', address), products: products.field },
      run: async ({ values }) =>
        withdraw(
          await stepsFor(
            ctx,
            addressesIn(values.addresses, 'addresses'),
            products.chosen(values.products),
          ),
        ),
    })
  },
}
