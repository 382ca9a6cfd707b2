import { Context } from '../content/context.ts'
import type { Post, RenderState } from '../content/render-state.ts'
import type { ActionContext, TemplateContext } from '../schema/template.ts'
import type { Answer } from './answer.ts'
import { statusPage } from './status-page.ts'

/** Offers a POST to the modules, and then to the template. Gives the page's status, or an answer in its place. */
export async function act(
  state: RenderState,
  { regions }: TemplateContext,
  post: Post,
): Promise<{ status: number; result: unknown } | { answer: Answer }> {
  const { action } = state.template.definition
  if (!action && !post.isForModules) return { answer: statusPage(405) }
  let status = 200
  const ctx: ActionContext = Object.assign(new Context(state), await post.read(), {
    regions,
    blocks: [...state.flexes],
    setStatus(given: number) {
      status = given
    },
  })
  const taken = await post.offer(ctx)
  if (taken === undefined && !action) return { answer: statusPage(405) }
  const result = taken ?? (await action?.(state.page, ctx))
  if (result instanceof Response) return { answer: { status: result.status, response: result } }
  state.result = result
  // `render` expects what its own action gives, and not a module's result.
  return { status, result: taken === undefined ? result : undefined }
}
