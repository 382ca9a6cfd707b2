/** Products are pages. A page and its translations are one product. */

import type { Context } from 'flexedge'
import { coreTables, type ModuleContext, type Sql, sql } from 'flexedge/module'
import type { productFields } from './product-fields.ts'

export type Reader = ModuleContext | Context

/** No cache keeps what shows these rows, so they need no tags. */
export const read = <Row>(ctx: Reader, query: Sql<Row>): Promise<Row[]> =>
  ctx.db.read(query, { tags: [] })

/**
 * A page that a product unlocks.
 *
 * @example
 * accountBlock(({ products }) =>
 *   products.flatMap(({ pages }) => pages.map(({ url, title }) => html`<a href="${url}">${title}</a>`)),
 * )
 */
export interface Link {
  /** The page's title. */
  title: string
  /** The page's URL. */
  url: string
}

export interface Product extends Link {
  /** Of the original page. */
  id: number
  /** Of all its language versions, any of which a page's `access` may name. */
  pageIds: number[]
  /** What the seller calls it. */
  productIds: string[]
  status: string
  concealing: string
  paymentLink: string
  introduction: string
}

export const GRANT_PREFIX = 'members:'
export const pageGrant = (id: number): string => GRANT_PREFIX + id
export const grantsOf = ({ pageIds }: Product): string[] => pageIds.map(pageGrant)

/** Whether someone with these roles may learn of a page. `concealing` is its column in `coreTables`. */
export const isKnownTo = (roles: readonly string[], page: { concealing: string }): boolean =>
  roles.includes('admin') ||
  roles.includes('editor') ||
  JSON.parse(page.concealing).every((rule: string[]) => rule.some((grant) => roles.includes(grant)))

export const splitIds = (text: unknown): string[] => String(text ?? '').match(/[^\s,;]+/g) ?? []

export interface ProductRow
  extends Pick<Product, 'id' | 'title' | 'status' | 'paymentLink' | 'introduction' | 'concealing'> {
  original: number
  path: string
  language: string
  productIds: string
}

export function toProduct(versions: readonly ProductRow[], language = ''): Product {
  const first = (versions.find(({ id, original }) => id === original) ?? versions[0]) as ProductRow
  const live = versions.filter(({ status }) => status !== 'unpublished')
  const disclosed = live.filter((page) => isKnownTo([], page))
  const published = disclosed.length > 0 ? disclosed : live
  const { title, path, status, paymentLink, introduction, concealing } =
    published.find((page) => page.language === language) ??
    (published.includes(first) ? first : (published[0] ?? first))
  return {
    ...{ title, status, paymentLink, introduction, concealing },
    id: first.original,
    url: encodeURI(path),
    pageIds: [...new Set([first.original, ...versions.map(({ id }) => id)])],
    productIds: [...new Set(versions.flatMap((page) => splitIds(page.productIds)))],
  }
}

/** Returns all products, each in this language if it has that. One that is unpublished stays its buyers'. */
export type Catalogue = (language?: string) => Product[]

/** For a query that selects pages' ids as `value`. An original that is gone still names its translations. */
export const originalsOf = (ctx: Reader, pageIds: Sql): Sql =>
  sql`SELECT DISTINCT coalesce((SELECT original_id FROM ${coreTables(ctx).pages} WHERE id = named.value), named.value) AS id FROM (${pageIds}) AS named`

type ProductValues = Record<keyof typeof productFields, string | null>
type StoredRow = Omit<ProductRow, keyof ProductValues | 'introduction'> &
  ProductValues & { template: string; outdated_fields: string | null }

/** The pages that are products, each with its translations. `originals` selects as `id` those to look at. */
export async function readProductPages(ctx: Reader, originals?: Sql): Promise<ProductRow[][]> {
  const { pagesWith, currentValues } = coreTables(ctx)
  const text = (name: keyof ProductValues): Sql => sql`CAST(fields ->> ${name} AS TEXT)`
  const stored = await read(
    ctx,
    sql<StoredRow>`
    SELECT id, original_id AS original, path, title, status, language, ${text('productIds')} AS productIds,
      ${text('paymentLink')} AS paymentLink, ${text('mailIntroduction')} AS mailIntroduction, concealing, template, outdated_fields
    FROM ${pagesWith('productIds', originals)} ORDER BY sort, id`,
  )
  const rows = stored.map(({ productIds, paymentLink, mailIntroduction, ...page }): ProductRow => {
    const values = currentValues(page, { productIds, paymentLink, mailIntroduction })
    return {
      ...page,
      productIds: String(values.productIds ?? ''),
      paymentLink: String(values.paymentLink ?? ''),
      introduction: String(values.mailIntroduction ?? ''),
    }
  })
  return [...Map.groupBy(rows, ({ original }) => original).values()]
}

export const toCatalogue =
  (products: readonly ProductRow[][]): Catalogue =>
  (language = '') =>
    products.map((versions) => toProduct(versions, language))

export const readProducts = async (ctx: Reader, language?: string): Promise<Product[]> =>
  toCatalogue(await readProductPages(ctx))(language)

/** Only the products that these pages are versions of, so that a visitor's request reads no others. */
export const readProductsAt = async (
  ctx: Reader,
  pageIds: Sql,
  language?: string,
): Promise<Product[]> =>
  toCatalogue(await readProductPages(ctx, originalsOf(ctx, pageIds)))(language)

export const productsWith = (products: readonly Product[], productId: string): Product[] =>
  products.filter(({ productIds }) => productIds.includes(productId))

/** That of a line's page, a published one if there are several, or else its own. */
export function titleOf(
  products: readonly Product[],
  { product, title }: { product: string; title: string },
): string {
  const pages = productsWith(products, product)
  return (pages.find(({ status }) => status !== 'unpublished') ?? pages[0])?.title ?? title
}
