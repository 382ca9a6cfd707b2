import { HttpError, type ModulePart, route, sql } from 'flexedge/module'
import * as v from 'valibot'
import { heldPageIds, isOf, isOpen, owns, readHoldings } from './grants.ts'
import { accountPath, type Settings } from './options.ts'
import { isBilled } from './ownership.ts'
import { ACCOUNT_ROUTE, BUY_ROUTE, withQuery } from './paths.ts'
import { grantsOf, isKnownTo, readProductsAt } from './products.ts'

const text = v.optional(v.pipe(v.string(), v.maxLength(2_000)))

const NOT_ON_SALE = {
  en: 'This is not on sale at the moment',
  de: 'Das ist zurzeit nicht erhältlich',
}

const routes = (settings: Settings): ReturnType<typeof route>[] => [
  route({
    method: 'GET',
    path: ACCOUNT_ROUTE,
    access: 'open',
    summary: "Redirects to the members' account page in a language",
    example: { query: { language: 'de' } },
    query: v.object({ language: text, next: text, link: text, notice: text }),
    handle: (ctx) => {
      const { language, ...others } = ctx.query
      return ctx.c.redirect(withQuery(accountPath(ctx, settings, language), others))
    },
  }),
  route({
    method: 'GET',
    path: `${BUY_ROUTE}/{id}`,
    access: 'anyone',
    summary: "Redirects to a product's Payment Link",
    description:
      "`id` is the id of the product's page. The link gets the email address of the member who is signed in.",
    query: v.object({ language: text }),
    async handle(ctx) {
      const { c, caller } = ctx
      const language = ctx.languageFor(ctx.query.language ?? '')
      const email = caller.scope ? undefined : caller.user?.email
      const id = Number(c.req.param('id')) || 0
      const pageIds = sql`SELECT ${id} AS value UNION ALL ${heldPageIds(email ? [email] : [])}`
      const [products, holdings] = await Promise.all([
        readProductsAt(ctx, pageIds, language),
        email ? readHoldings(ctx, [email]) : [],
      ])
      const roles = [
        ...(caller.user?.roles ?? []),
        ...products.filter((each) => owns(holdings, each)).flatMap(grantsOf),
      ]
      const product = products.find(({ pageIds }) => pageIds.includes(id))
      if (!product || product.status === 'unpublished' || !isKnownTo(roles, product))
        throw new HttpError(404, ctx.translate(NOT_ON_SALE, {}, language))
      // A second subscription would be charged beside the first.
      if (
        holdings.some(
          (holding) =>
            isOf(product, holding) &&
            holding.state !== 'free' &&
            (isOpen(holding) || isBilled(holding)),
        )
      )
        return c.redirect(withQuery(accountPath(ctx, settings, language), { notice: 'owned' }))
      const link = URL.parse(product.paymentLink)
      if (!link?.protocol.startsWith('http')) return c.redirect(product.url)
      if (ctx.query.language && !link.searchParams.has('locale'))
        link.searchParams.set('locale', language.slice(0, 2))
      // Whatever is bought belongs to the address that it is bought with.
      if (email) link.searchParams.set('locked_prefilled_email', email)
      return c.redirect(link.href)
    },
  }),
]

export const memberRoutes = (settings: Settings): ModulePart<'routes'> => ({
  routes: () => routes(settings),
})
