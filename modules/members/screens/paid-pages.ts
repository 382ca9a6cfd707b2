/** For editors: each product, and the pages that it unlocks. It changes those pages' `access`, which stays the only truth. */

import { field, selector } from 'flexedge'
import {
  action,
  coreTables,
  HttpError,
  inArray,
  type ModuleContext,
  type StoredPage,
  screen,
  sql,
} from 'flexedge/module'
import { issueAt } from '../addresses.ts'
import {
  covers,
  presentPath,
  type Restriction,
  readLockedPages,
  readRestrictions,
} from '../locks.ts'
import { accountPaths, type Settings } from '../options.ts'
import {
  GRANT_PREFIX,
  grantsOf,
  type Product,
  pageGrant,
  productsWith,
  readProducts,
} from '../products.ts'
import { type Action, DRY_RUN, type ScreenContext, type Table } from './dialogs.ts'

interface Change {
  page: StoredPage
  access: string[]
  outcome: string
}

const MAX_PAGES = 100

async function productAt(ctx: ScreenContext & { id: string | number }): Promise<Product> {
  const product = (await readProducts(ctx)).find(({ pageIds }) => pageIds.includes(Number(ctx.id)))
  if (!product) throw new HttpError(404, 'This page is no product any more')
  return product
}

async function pagesAt(
  { pages }: ModuleContext,
  ids: readonly (number | string)[],
): Promise<StoredPage[]> {
  if (ids.length > MAX_PAGES)
    throw issueAt('pages', `Choose at most ${MAX_PAGES}. A page covers all below it.`)
  const found = await pages.find(selector`id=${ids.map(Number)}, include=all`)
  if (found.length < ids.length) throw issueAt('pages', 'One of these pages no longer exists')
  return found
}

const tableOf = (changes: readonly Change[]): Table => ({
  columns: { path: 'Page', outcome: 'Outcome' },
  rows: changes.map(({ page, outcome }) => ({ path: page.path, outcome })),
})

/** What else follows, such as a translation that stays open. */
async function consequences(ctx: ModuleContext, changes: readonly Change[]): Promise<Table[]> {
  const impact = (await impactOfLocking(ctx, changes)).filter(({ kind }) => kind !== 'closed')
  const rows = impact.map(({ message, pages }) => ({
    message,
    paths: pages.map(({ path }) => path).join('\n'),
  }))
  return rows.length > 0 ? [{ columns: { message: 'Side effect', paths: 'Pages' }, rows }] : []
}

const dryRun = async (ctx: ModuleContext, changes: readonly Change[]): Promise<Action> =>
  action({
    label: 'Paid pages: dry run',
    confirm: `${DRY_RUN} Each change covers the pages below too.`,
    tables: [tableOf(changes), ...(await consequences(ctx, changes))],
    submit: 'Apply',
    async run({ pages }) {
      const results = await pages.import(
        changes.map(({ page, access }) => ({ ...page, access })),
        { expected: changes.map(({ page }) => page) },
      )
      const done = changes.map((change, index) => {
        const result = results[index] ?? { problem: 'It was not reached. Choose it again.' }
        return 'problem' in result
          ? { ...change, outcome: `Not changed: ${result.problem}` }
          : change
      })
      return { title: 'Paid pages', tables: [tableOf(done)] }
    },
  })

/** Refuses what would lock out the product's own buyers, or everyone who has to sign in. */
function checkLocking(
  product: Product,
  pages: readonly StoredPage[],
  restrictions: readonly Restriction[],
  accounts: readonly string[],
): void {
  const barriers = restrictions.filter(
    ({ path, access }) =>
      !grantsOf(product).some((grant) => access.includes(grant)) &&
      !pages.some((page) => covers(page.path, path) && covers(path, page.path)),
  )
  for (const { path } of pages) {
    const account = accounts.find((each) => covers(path, each))
    if (account)
      throw issueAt('pages', `Locking ${path} would lock ${account}, where members sign in`)
    const barrier = barriers.find((each) => covers(each.path, path))
    if (barrier)
      throw issueAt(
        'pages',
        `${path} is below ${barrier.path}, which this product does not unlock. Choose that too, or move the page.`,
      )
  }
}

const impactOfLocking = (
  { pages }: ModuleContext,
  changes: readonly Change[],
): ReturnType<typeof pages.impact> =>
  pages.impact(changes.map(({ page, access }) => ({ id: page.id, access })))

/** The ids of these pages' own translations, and of those of the pages below them that would stay open. */
async function translationsOf(ctx: ModuleContext, changes: readonly Change[]): Promise<number[]> {
  const { pages, versionsOf } = coreTables(ctx)
  const ids = inArray(changes.map(({ page }) => page.id))
  const [originals, impact] = await Promise.all([
    ctx.db.read(sql<{ id: number }>`SELECT original_id AS id FROM ${pages} WHERE id IN ${ids}`),
    impactOfLocking(ctx, changes),
  ])
  const versions = await ctx.db.read(
    sql<{ id: number }>`SELECT id FROM ${versionsOf(originals.map(({ id }) => id))}`,
  )
  const open = impact.flatMap(({ kind, pages }) => (kind === 'translations' ? pages : []))
  return [...versions, ...open].map(({ id }) => id)
}

/** By it, an editor finds an id that was mistyped or taken away. */
async function soldWithoutPage(ctx: ModuleContext): Promise<string | null> {
  const [products, sold] = await Promise.all([
    readProducts(ctx),
    ctx.db.read(sql<{ product: string; title: string }>`
      SELECT product, title, max(day) AS last FROM member_revenue WHERE product > '' GROUP BY product ORDER BY last DESC`),
  ])
  const pageless = sold.filter(({ product }) => productsWith(products, product).length === 0)
  return (
    pageless
      .slice(0, 10)
      .map(({ product, title }) => `${title} (${product})`)
      .join(', ') || null
  )
}

function locking(product: Product, page: StoredPage): Change {
  if (grantsOf(product).some((grant) => page.access.includes(grant)))
    return { page, access: page.access, outcome: 'It unlocks this already' }
  const outcome =
    page.access.length > 0 ? 'For its buyers, beside those who see it now' : 'For its buyers alone'
  return { page, access: [...page.access, pageGrant(product.id)], outcome }
}

/** What was paid for never becomes public this way. */
function releasing(product: Product, page: StoredPage): Change {
  const others = page.access.filter((grant) => !grantsOf(product).includes(grant))
  return others.length > 0
    ? { page, access: others, outcome: 'For the others who see it now' }
    : {
        page,
        access: ['editor'],
        outcome: 'For staff alone. “Who may see it…” on that page can open it to everyone.',
      }
}

export const paidPagesScreen = (settings: Settings): ReturnType<typeof screen> =>
  screen({
    name: 'paid-pages',
    title: 'Paid pages',
    icon: 'unlock',
    ascending: true,
    empty: 'A page becomes a product when it is published with Stripe product ids.',
    columns: {
      title: 'Product',
      unlocks: 'Unlocks',
      ids: 'Product ids',
      link: 'Payment Link',
      path: 'Page',
    },
    summary: async (ctx) => ({ 'Sold, but no page has its id': await soldWithoutPage(ctx) }),
    rows(ctx) {
      const { pagesWith, restrictedPages } = coreTables(ctx)
      return sql`
      SELECT original_id AS id, min(id <> original_id), title, path, fields ->> 'productIds' AS ids,
        coalesce(nullif(fields ->> 'paymentLink', ''), 'None, so it is not on sale') AS link,
        coalesce((SELECT group_concat(locked.path, char(10)) FROM ${restrictedPages} AS locked
          WHERE instr(locked.access, '"' || ${GRANT_PREFIX} || product.original_id || '"')), 'Nothing yet') AS unlocks
      FROM ${pagesWith('productIds')} AS product GROUP BY original_id`
    },
    rowActions: {
      add: action({
        label: 'Unlock pages with it…',
        icon: 'plus',
        submit: 'Dry run',
        fields: {
          pages: field.pages({ label: 'Pages', required: true }),
          translations: field.checkbox({ label: 'Their translations too', default: true }),
        },
        async run(ctx) {
          const [product, chosen, restrictions, accounts] = await Promise.all([
            productAt(ctx),
            pagesAt(ctx, ctx.values.pages),
            readRestrictions(ctx),
            Promise.all(accountPaths(settings).map((path) => presentPath(ctx, path))),
          ])
          const lock = (some: readonly StoredPage[]): Change[] =>
            some.map((page) => locking(product, page))
          const translations = ctx.values.translations
            ? await translationsOf(ctx, lock(chosen))
            : []
          const pages = await pagesAt(ctx, [...new Set([...ctx.values.pages, ...translations])])
          checkLocking(product, pages, restrictions, accounts)
          return dryRun(ctx, lock(pages))
        },
      }),
      remove: {
        label: 'Remove pages…',
        icon: 'minus',
        async run(ctx) {
          const [product, locked] = await Promise.all([productAt(ctx), readLockedPages(ctx)])
          const own = locked.filter(({ grant }) => grantsOf(product).includes(grant))
          if (own.length === 0) return 'It unlocks no page'
          const options = Object.fromEntries(own.map(({ id, path }) => [id, { title: path }]))
          return action({
            label: 'Remove pages from the product',
            submit: 'Dry run',
            fields: {
              pages: field.options({
                label: 'Pages',
                input: 'checkboxes',
                required: true,
                options,
              }),
            },
            run: async ({ values }) =>
              dryRun(
                ctx,
                (
                  await pagesAt(
                    ctx,
                    values.pages.map(({ key }) => key),
                  )
                ).map((page) => releasing(product, page)),
              ),
          })
        },
      },
    },
  })
