import type { Content } from '../../core/protocol/pages.ts'
import type { Fields } from '../../core/schema/field.ts'
import { firstLanguage, isBlocksField } from '../../core/schema/field.ts'
import { plainMessage } from '../../core/schema/plain-message.ts'
import type { Site } from '../../core/schema/site.ts'
import { storedBlocks } from '../../core/schema/stored-blocks.ts'
import { own } from '../../core/utils/json.ts'

/** `fields.content.3.fields.image: Required` becomes `Block 4 (Card), Image: Required`. */
export function describeIssue(site: Site, { template, fields }: Content, problem: string): string {
  const [path, name = '', index, inner = ''] =
    /^fields\.(\w+)(?:\.(\d+)(?:\.fields\.(\w+))?)?[^:]*/.exec(problem) ?? []
  if (!path) return problem
  const labelIn = (declared: Fields | undefined, key: string): string =>
    firstLanguage(own(declared, key)?.settings.label ?? key)
  const declared = site.fieldsOf(template)
  const field = own(declared, name)
  const block = storedBlocks(own(fields, name))[Number(index)]
  const boundType =
    block && field && isBlocksField(field) ? field.boundTypes.get(block.type) : undefined
  const names = block
    ? [
        `Block ${Number(index) + 1} (${firstLanguage(boundType?.type.title ?? block.type)})`,
        labelIn(boundType?.fields, inner),
      ]
    : [labelIn(declared, name)]
  return names.filter(Boolean).join(', ') + plainMessage(problem.slice(path.length))
}
