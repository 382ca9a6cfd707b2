import type { Content } from '../../protocol/pages.ts'
import type { FieldDescription } from '../../schema/describe.ts'
import type { Stored } from '../../utils/json.ts'
import { templateNamed } from '../state/site.ts'
import { listOf } from './control.ts'

const kindOf = (type: string): string =>
  type === 'textarea' ? 'text' : type === 'markupLine' ? 'markup' : type

/** The values that can stay when one set of fields gives way to another. */
export function sharedValues(
  from: readonly FieldDescription[] | undefined,
  to: readonly FieldDescription[],
  values: Stored,
): Stored {
  const kept = to.filter(({ name, type, options }) => {
    const old = from?.find((each) => each.name === name)
    const isOffered =
      !options || listOf(values[name]).every((chosen) => options.some(({ key }) => key === chosen))
    return Object.hasOwn(values, name) && isOffered && (!old || kindOf(old.type) === kindOf(type))
  })
  return Object.fromEntries(kept.map(({ name }) => [name, values[name]]))
}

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
