import * as v from 'valibot'
import { costCheckSchema } from '../../core/protocol/operations.ts'
import { type Route, route } from '../route.ts'
import { measureTemplate } from './crawl-cost.ts'

export const checkCostRoute = (): Route =>
  route({
    method: 'GET',
    path: '/api/check/cost',
    access: 'read',
    summary: 'Estimates the D1 rows that a crawl reads, one template at a time',
    description: "Pass the response's `next` as `after` until it is null.",
    query: v.object({ after: v.optional(v.string(), '') }),
    result: costCheckSchema,
    async handle(ctx) {
      const templates = ctx.db.site.templatesWithUrls
      const index = templates.indexOf(ctx.query.after) + 1
      const template = templates[index]
      if (template === undefined) return { templates: [], next: null }
      return {
        templates: [await measureTemplate(ctx, template)],
        next: index + 1 < templates.length ? template : null,
      }
    },
  })
