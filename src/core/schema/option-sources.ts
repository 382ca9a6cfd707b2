import type { Label } from './field.ts'

/** A title with any payload, or the shorthand `value|title`, or just a title. */
export type OptionSource = string | { readonly title: Label; readonly [key: string]: unknown }

export type OptionSources = Readonly<Record<string, OptionSource>>

export type DescribedOption = { key: string; title: Label } & Record<string, unknown>

export const describeOptions = (sources: OptionSources): DescribedOption[] =>
  Object.entries(sources).map(([key, source]) => {
    if (typeof source !== 'string') return { value: key, ...source, key }
    const [, value = key, title = ''] = /^(?:([^|]*)\|)?(.*)$/s.exec(source) ?? []
    return { key, value, title }
  })
