import { Context } from '../../core/content/context.ts'
import type { Post, RenderState } from '../../core/content/render-state.ts'
import type { ActionContext, TemplateContext } from '../../core/schema/template.ts'
import type { Answer } from './answer.ts'
import { statusPage } from './status-page.ts'

/** Offers a POST to the modules, and then to the template. Gives the page's status, or an answer in its place. */
export async function act(
  state: RenderState,
  { regions }: TemplateContext,
  post: Post,
  isDenied: boolean,
): Promise<{ status: number; result: unknown } | { answer: Answer }> {
  // A paywall still has the regions, and so a module's form in the footer.
  const action = isDenied ? undefined : state.template.definition.action
  const refusal = isDenied
    ? { status: 403, result: undefined }
    : { answer: statusPage(405, state.language.code) }
  let status = 200
  const ctx: ActionContext = Object.assign(new Context(state), await post.read(), {
    regions,
    blocks: [...state.blockLists],
    setStatus(given: number) {
      status = given
    },
  })
  const taken = await post.offer(ctx)
  if (taken === undefined && !action) return refusal
  const result = taken ?? (await action?.(state.page, ctx))
  if (result instanceof Response) return { answer: { status: result.status, response: result } }
  state.result = result
  // `render` expects what its own action gives, and not a module's result.
  return { status, result: taken === undefined ? result : undefined }
}
