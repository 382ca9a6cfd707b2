import type { Content } from '../../core/protocol/pages.ts'
import { plainMessage } from '../../core/schema/plain-message.ts'
import { storedBlocks } from '../../core/schema/stored-blocks.ts'
import type { Issue } from '../../core/utils/errors.ts'

/** The server names blocks by position. These keys use their ids, which stay as they move: `content.a1.text`. */
export function issuesByFieldPath(
  issues: readonly Issue[],
  { fields }: Content,
): Map<string, string> {
  return new Map(
    issues.toReversed().map(({ path, message }) => {
      const [top = '', name = '', index, , inner] = path.split('.')
      const id = storedBlocks(fields[name])[Number(index)]?.id
      return [
        top === 'fields' ? [name, id, id && inner].filter(Boolean).join('.') : top,
        plainMessage(message),
      ]
    }),
  )
}

/** What a text shows while one of its images is being uploaded. */
export const STAND_IN = '/admin/uploading.svg'

/** What the server would let through, and no editor means to publish. */
export function oversightsIn({ title, fields }: Content, needsTitle: boolean): Issue[] {
  const waits = (value: unknown): boolean => JSON.stringify(value ?? null).includes(`${STAND_IN}#`)
  const waiting = Object.entries(fields).flatMap(([name, value]) => {
    const blocks = storedBlocks(value)
    if (blocks.length === 0) return waits(value) ? `fields.${name}` : []
    return blocks.flatMap((block, index) => (waits(block) ? `fields.${name}.${index}` : []))
  })
  return [
    ...(needsTitle && !title.trim() ? [{ path: 'title', message: 'A page needs a title' }] : []),
    ...waiting.map((path) => ({
      path,
      message: 'An image is still being uploaded. Wait for it, or remove it',
    })),
  ]
}
