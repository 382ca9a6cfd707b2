/** Has the compiler check the fields that a selector names, where it is written as plain text. */

import type { EachTemplate, TemplateReference } from '../schema/template-names.ts'
import type { Selector } from './selector.ts'

/** The names that a selector can use besides the templates' fields. */
export const BUILT_IN_FIELDS = [
  ...['id', 'name', 'path', 'title', 'template', 'status', 'language'],
  ...['created', 'modified', 'published', 'parent', 'parent_id', 'has_parent'],
  ...['children', 'num_children', 'sort', 'include', 'limit', 'start'],
] as const

type FieldNames<Template> = Template extends TemplateReference<infer F> ? keyof F : string

type Space = ' ' | '\n' | '\r' | '\t'

type Trimmed<Text> = Text extends `${Space | '!' | '-'}${infer Rest}` ? Trimmed<Rest> : Text

type NameEnds = ['=', '<', '>', '!', '%', '^', '$', '*', '~', '.', ' ', '\n', '\r', '\t']

type FirstName<Text, Ends = NameEnds> = Ends extends [infer End extends string, ...infer Others]
  ? FirstName<Text extends `${infer Before}${End}${string}` ? Before : Text, Others>
  : Text

type NameIn<Clause> = Clause extends `sort=${infer Field}`
  ? FirstName<Trimmed<Field>>
  : FirstName<Clause>

type NamesIn<Text, Found = never> = Text extends `${infer Clause},${infer Rest}`
  ? NamesIn<Rest, Found | NameIn<Trimmed<Clause>>>
  : Found | NameIn<Trimmed<Text>>

/** A name that is only partly known, as `${string}` is, has no required key in a record. */
type Literal<Name> = Name extends string
  ? Record<never, never> extends Record<Name, 1>
    ? never
    : Name
  : never

/** Quotes and brackets can hold commas, and of `a|b` one field is enough, so those are left to run time. */
type UnknownNames<Text, Templates> =
  Text extends `${string}${'"' | "'" | '\\' | '(' | '['}${string}`
    ? never
    : Exclude<
        Literal<NamesIn<Text>>,
        | ''
        | `${string}|${string}`
        | (typeof BUILT_IN_FIELDS)[number]
        | FieldNames<EachTemplate<Templates>>
      >

/**
 * The selector itself if its field names are known. Otherwise it is a message such as
 * `Unknown field: dtae`, which the compiler shows as the expected type.
 */
export type SelectorFor<Templates, Given extends string | Selector> = [
  UnknownNames<Given, Templates>,
] extends [never]
  ? Given
  : NoInfer<`Unknown field: ${UnknownNames<Given, Templates> & string}`>

/** A field of the templates, or of every page. */
export type FieldNameOf<Templates> =
  (FieldNames<EachTemplate<Templates>> & string) | (typeof BUILT_IN_FIELDS)[number]
