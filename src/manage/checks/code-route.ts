import * as v from 'valibot'
import { CacheDependencies } from '../../core/content/cache-dependencies.ts'
import { pieces } from '../../core/html/html.ts'
import type { CodeCheck, Finding } from '../../core/protocol/operations.ts'
import { codeCheckSchema } from '../../core/protocol/operations.ts'
import { pathOf, urlOf } from '../../core/url/path.ts'
import { messageOf } from '../../core/utils/errors.ts'
import { sql } from '../../core/utils/sql.ts'
import { siteOrigin } from '../../serve/http/hono.ts'
import { requestContext } from '../../serve/page/request-context.ts'
import { DatabaseSource } from '../../serve/reads/database-source.ts'
import { answer } from '../../serve/render/answer.ts'
import type { ApiContext, Route } from '../route.ts'
import { route } from '../route.ts'
import { checkSite } from './check-site.ts'
import { warningsFor } from './warnings.ts'

/** What goes amiss in the render of one of a template's pages. */
async function trialRender(
  { c, db, invocation }: ApiContext,
  template: string,
): Promise<Omit<CodeCheck, 'next'>> {
  const [page] = await db.read(
    sql<{
      key: string
    }>`SELECT key FROM pages WHERE template = ${template} AND status <> 'unpublished' LIMIT 1`,
  )
  const findings: Finding[] = []
  if (!page) return { warnings: [], findings }
  const warnings = new Set<string>()
  try {
    const { body } = await answer(db.site, urlOf(page.key), {
      ...requestContext(c, invocation, siteOrigin(c), ''),
      projection: undefined,
      identify: async () => ({ name: '', roles: ['editor'] }),
      warn: (message) => warnings.add(message),
      advise: (message) => warnings.add(message),
      source: new DatabaseSource(db),
      dependencies: new CacheDependencies(),
    })
    for await (const _piece of pieces(body));
  } catch (error) {
    findings.push({
      page: pathOf(page.key),
      path: 'template',
      message: `"${template}" fails: ${messageOf(error)}`,
    })
  }
  return { warnings: [...warnings], findings }
}

export const checkCodeRoute = (): Route =>
  route({
    method: 'GET',
    path: '/api/check/code',
    access: 'read',
    summary: "Checks the site's code",
    description:
      "The first response has warnings about the definitions. Each later one renders a page of one template. Pass the response's `next` as `after` until it is null.",
    query: v.object({ after: v.optional(v.string(), '') }),
    result: codeCheckSchema,
    async handle(ctx) {
      const { after } = ctx.query
      const templates = ctx.db.site.templatesWithUrls
      const found = after
        ? await trialRender(ctx, after)
        : {
            warnings: [...warningsFor(ctx.invocation.runtime), ...(await checkSite(ctx.db))],
            findings: [],
          }
      return { ...found, next: templates[templates.indexOf(after) + 1] ?? null }
    },
  })
