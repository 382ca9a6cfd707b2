import {
  CORE_SCHEMA,
  defineScalarTag,
  FAILSAFE_SCHEMA,
  floatCoreTag,
  intCoreTag,
  loadAll,
  NOT_RESOLVED,
  type ScalarTagDefinition,
  YAMLException,
} from 'js-yaml'
import { ParseError } from '../../../core/media/decode.ts'

/** `0x1F` would become the title "31", and JSON has no `.inf`. Such values stay text. */
const decimalOnly = (tag: ScalarTagDefinition<number>): ScalarTagDefinition<number> =>
  defineScalarTag(tag.tagName, {
    ...tag,
    resolve: (source, ...rest) =>
      Number.isFinite(Number(source)) && !/^0[xo]/.test(source)
        ? tag.resolve(source, ...rest)
        : NOT_RESOLVED,
  })

function unreadable(yaml: string, line: number, cause: string): ParseError {
  const last = yaml.trimEnd().split('\n').length - 1
  // The file's first line is the opening `---`.
  return new ParseError(`has bad front matter in line ${Math.min(line, last) + 2}: ${cause}`)
}

/** Aliases are refused, since a few of them can make a value endless. With `asText`, each scalar stays as it is spelled. */
export function parseYaml(yaml: string, { asText = false, mayRepeatKeys = false } = {}): unknown {
  const schema = asText
    ? FAILSAFE_SCHEMA
    : CORE_SCHEMA.withTags([intCoreTag, floatCoreTag].map(decimalOnly))
  try {
    const [matter = null, ...others] = loadAll(yaml, {
      schema,
      json: mayRepeatKeys,
      maxAliases: 0,
      maxDepth: 40,
    })
    if (others.length === 0) return matter
    throw unreadable(
      yaml,
      yaml.split(/^--- /m, 1).join().split('\n').length - 1,
      'a second document begins',
    )
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error
    const line = error.mark?.line ?? 0
    const hasColon = /^[^:]*: +[^"'[{].*: /.test(yaml.split('\n')[line] ?? '')
    throw unreadable(
      yaml,
      line,
      hasColon
        ? 'put this value in quotes'
        : error.reason.replace(/.*maxAliases.*/, 'aliases such as *name are not supported'),
    )
  }
}
