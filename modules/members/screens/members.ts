import { field } from 'flexedge'
import { coreTables, screen, sql } from 'flexedge/module'
import type { Settings } from '../options.ts'
import { deleteAction, mergeAction } from './accounts.ts'
import { memberDetails } from './details.ts'
import { addressOfRow } from './dialogs.ts'
import { grantAction, withdrawAction } from './free-access.ts'
import { linksAction, newsAction } from './mailings.ts'

export function membersScreen(settings: Settings): ReturnType<typeof screen> {
  const shared = {
    grant: grantAction(settings),
    withdraw: withdrawAction,
    links: linksAction(settings),
    merge: mergeAction,
  }
  return screen({
    name: 'members',
    title: 'Members',
    icon: 'happy',
    group: 'Members',
    access: 'admin',
    empty: 'Nobody has bought anything or been given free access yet.',
    filters: { text: field.text('Address or name') },
    columns: {
      email: 'Address',
      name: 'Name',
      bought: 'Bought',
      free: 'Free access',
      roles: 'Roles',
    },
    rows(ctx) {
      const { users, pages } = coreTables(ctx)
      const text = ctx.filters.text.trim()
      return sql`
        SELECT id, email, name, (SELECT group_concat(value, ', ') FROM json_each(roles)) AS roles,
          (SELECT group_concat(title, ', ') FROM (SELECT DISTINCT title FROM member_purchases AS bought
            CROSS JOIN member_lines ON purchase_id = bought.id WHERE buyer = member.email AND until > ${Date.now()})) AS bought,
          (SELECT group_concat(title, ', ') FROM member_free_access CROSS JOIN ${pages} AS pages ON pages.id = page_id
            WHERE owner = member.email) AS free
        FROM ${users} AS member
        WHERE NOT is_staff AND (instr(email, ${text.toLowerCase()}) OR instr(lower(name), lower(${text})))`
    },
    details: async (ctx) => memberDetails(ctx, (await addressOfRow(ctx)) ?? ''),
    actions: { ...shared, news: newsAction(settings) },
    rowActions: { ...shared, delete: deleteAction },
  })
}
