/** Merging and deleting accounts. */

import { field } from 'flexedge'
import { action, type ModuleContext, sql } from 'flexedge/module'
import { addressesIn, issueAt } from '../addresses.ts'
import { readHoldings } from '../grants.ts'
import { isBilled, readMembers } from '../ownership.ts'
import { holdingsTable } from './details.ts'
import { type Action, addressOfRow, DRY_RUN } from './dialogs.ts'

function oneAddress(text: string, path: string): string {
  const [address, second] = addressesIn(text, path)
  if (!address || second) throw issueAt(path, 'Enter one mail address')
  return address
}

async function merge(ctx: ModuleContext, from: string, into: string): Promise<Action> {
  if (from === into) throw issueAt('into', 'These are the same address')
  const [members, table] = await Promise.all([
    readMembers(ctx, [from, into]),
    holdingsTable(ctx, from),
  ])
  const [source, target] = [from, into].map((email) =>
    members.find((member) => member.email === email),
  )
  if (!source && table.rows.length === 0)
    throw issueAt('from', 'This address has neither an account nor a purchase')
  if (source?.isStaff || target?.isStaff)
    throw issueAt(source?.isStaff ? 'from' : 'into', "An editor's account cannot be merged")
  return action({
    label: 'Merge: dry run',
    confirm: `${DRY_RUN} ${into}${target ? '' : ', which gets a new account,'} would have all that ${from} has, its roles too. The account of ${from} would be deleted, with its password, sessions and links. This cannot be undone.`,
    tables: [table],
    submit: 'Merge',
    async run({ db, users }) {
      await db.write([
        sql`UPDATE member_purchases SET owner = ${into}, version = version + 1 WHERE buyer = ${from}`,
        sql`UPDATE member_former_owners SET owner = ${into} WHERE owner = ${from}`,
        sql`UPDATE OR IGNORE member_free_access SET owner = ${into} WHERE owner = ${from}`,
        ...users.merge(from, into),
      ])
      return {
        title: 'The accounts are merged',
        text: `The account of ${from} is deleted. ${into} now has:`,
        tables: [await holdingsTable(ctx, into)],
      }
    },
  })
}

export const mergeAction: Action = {
  label: 'Merge accounts…',
  icon: 'git-fork',
  run: async (ctx) =>
    action({
      label: 'Merge two accounts',
      submit: 'Dry run',
      fields: {
        from: field.text({
          label: 'Address to remove',
          required: true,
          default: await addressOfRow(ctx),
        }),
        into: field.text({
          label: 'Address to keep',
          required: true,
          notes: 'If it has no account yet, this corrects an address.',
        }),
      },
      run: ({ values }) =>
        merge(ctx, oneAddress(values.from, 'from'), oneAddress(values.into, 'into')),
    }),
}

export const deleteAction: Action = {
  label: 'Delete…',
  icon: 'trash',
  async run(ctx) {
    const email = (await addressOfRow(ctx)) ?? ''
    const [holdings, table] = await Promise.all([
      readHoldings(ctx, [email]),
      holdingsTable(ctx, email),
    ])
    const warning = holdings.some(isBilled)
      ? ' A payment is on its way, or a subscription is running, which goes on being charged until you cancel it at Stripe.'
      : ''
    return action({
      label: 'Delete',
      confirm: `${DRY_RUN} The member would lose all access, for good. The reports keep the payments, without name or address.${warning}`,
      tables: [table],
      async run({ db, users }) {
        await db.write([users.remove(email)])
        return `${email} is deleted`
      },
    })
  },
}
