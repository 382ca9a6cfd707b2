import type { Content } from '../../core/protocol/pages.ts'
import { templateNamed } from '../state/site.ts'

/** A content with another's values in those of its `shared` fields that pass a test. */
export function withSharedFrom(
  content: Content,
  other: Content,
  takes: (name: string) => boolean = () => true,
): Content {
  const fields = { ...content.fields }
  const isAlike = content.template === other.template && content.version === other.version
  for (const { name, shared } of (isAlike && templateNamed(content.template)?.fields) || []) {
    if (!shared || !takes(name)) continue
    if (Object.hasOwn(other.fields, name)) fields[name] = other.fields[name]
    else delete fields[name]
  }
  return { ...content, fields }
}
