import type { BlockDescription, FieldDescription } from '../../core/schema/describe.ts'

/** The forms in which a field can hold words, from the poorest to the richest. */
export const FORMATS = [
  'line',
  'markupLine',
  'code',
  'table',
  'lines',
  'markdown',
  'markup',
] as const
export type Format = (typeof FORMATS)[number]

/** Undefined for a field that holds no words, or only technical ones such as class names. */
export function formatOf({ type, input }: FieldDescription): Format | undefined {
  if (type === 'markup' || type === 'markupLine') return type
  if (type === 'text') return input === 'code' ? undefined : 'line'
  if (type !== 'textarea') return undefined
  return input === 'code' || input === 'table' || input === 'markdown' ? input : 'lines'
}

/** Whether a page is likely to print it as it is typed, so that it can be typed in the preview. */
export const isWritable = (field: FieldDescription): boolean =>
  ['line', 'lines', 'markupLine', 'markup'].includes(formatOf(field) ?? '')

/** The field that a new block is begun in, if that is by typing. */
export const firstWritable = (
  blockType: BlockDescription | undefined,
): FieldDescription | undefined => blockType?.fields.slice(0, 1).find(isWritable)

/** The type of block that is nothing but text: rich text, or else Markdown or plain lines. */
export const textTypeOf = ({ items: types = [] }: FieldDescription): BlockDescription | undefined =>
  (['markup', 'markdown', 'lines'] as const)
    .flatMap((format) =>
      types.filter(
        ({ fields, within, ...blockType }) =>
          !blockType.private &&
          !within &&
          fields.length === 1 &&
          fields.some((each) => formatOf(each) === format),
      ),
    )
    .at(0)
