/** The reference for routes. A region's words are path prefixes, and a route stands under the longest. */

import * as v from 'valibot'
import { code, type Entry, gapsIn, type Problem } from './entry.ts'
import type { Generator } from './regions.ts'
import {
  type DeclaredRoute,
  type JsonSchema,
  type Operation,
  type Parameter,
  readSiteRoutes,
} from './site-routes.ts'

const PAGE = 'docs/reference/http-api.md'

/** Each module and screen has the same routes, which are listed once, by their description. */
const FAMILIES: readonly [RegExp, string][] = [
  [/^(\/api\/backup\/modules)\/[^/]+/, '$1/{module}'],
  [/^(\/api\/screens)\/[^/]+\/[^/]+/, '$1/{module}/{screen}'],
  [/(?<=\{screen\}\/(?:actions|rowActions))\/.+/, '/{action}'],
]

const IMAGE = '9e107d9d372bb6826bd81d3542a419d6-1600x900.jpg'
/** What the examples put into a path. The first that matches counts. */
const PATH_SAMPLES: readonly [string, string][] = [
  ['media/{id}/{name}', 'media/9e107d9d372bb6826bd81d3542a419d6-48213.pdf/prices.pdf'],
  ['media/{id}', `media/${IMAGE}`],
  ['{path}', 'about/'],
  ['{id}', '12'],
  ['{rev}', '3'],
  ['{state}', '3'],
  ['{name}', 'request'],
  ['{account}', 'eu'],
  ['{secret}', '$SECRET'],
  ['{export}', '$EXPORT_ID'],
]

interface Described extends Operation {
  method: string
  path: string
}

const variantsOf = (schema: JsonSchema): JsonSchema[] =>
  (schema.anyOf ?? schema.oneOf)?.flatMap(variantsOf) ?? [schema]

const either = (words: readonly string[]): string =>
  new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(new Set(words))

function keyText(name: string, schemas: readonly JsonSchema[], isRequired = false): string {
  const types = schemas.flatMap(variantsOf).flatMap((schema) => {
    const values = schema.enum ?? ('const' in schema ? [schema.const] : undefined)
    return values?.map((value) => code(String(value))) ?? schema.type ?? []
  })
  const type = types.join() === '`true`,`false`' ? 'boolean' : either(types)
  const fallback = schemas[0]?.default
  const isNotable = Boolean(fallback) && fallback !== 'false' && typeof fallback !== 'object'
  const facts = [type, isRequired && 'required', isNotable && `default ${code(String(fallback))}`]
  return facts.some(Boolean) ? `${code(name)} (${facts.filter(Boolean).join('; ')})` : code(name)
}

function bodyText({ requestBody }: Operation): string | undefined {
  const [type, { schema } = {}] = Object.entries(requestBody?.content ?? {})[0] ?? []
  if (!schema) return type && (type === 'application/json' ? 'JSON' : "the file's bytes")
  const variants = variantsOf(schema)
  const names = new Set(variants.flatMap(({ properties = {} }) => Object.keys(properties)))
  return Array.from(names, (name) =>
    keyText(
      name,
      variants.flatMap(({ properties }) => properties?.[name] ?? []),
      variants.every(({ required }) => required?.includes(name)),
    ),
  ).join(', ')
}

const accessOf = ({ security: [first] }: Operation): string =>
  first ? (first.token?.map(code).join() ?? 'a signed-in user') : 'public'

const parametersIn = ({ parameters }: Operation, place: Parameter['in']): Parameter[] =>
  parameters.filter((parameter) => parameter.in === place)

const examplesIn = (operation: Operation, place: Parameter['in']): [string, string][] =>
  parametersIn(operation, place).flatMap(({ name, example }) =>
    example === undefined ? [] : [[name, example]],
  )

/** Empty where the request needs values that the declaration has no example of. */
function curlFor(operation: Described): Entry['examples'] {
  const {
    method,
    path,
    security: [security],
    requestBody,
    parameters,
  } = operation
  const [type, { example } = {}] = Object.entries(requestBody?.content ?? {})[0] ?? []
  const isJson = type === 'application/json'
  const isLacking = (each: Parameter) => each.in === 'query' && each.required && !each.example
  if ((isJson && example === undefined) || parameters.some(isLacking)) return []

  const query = examplesIn(operation, 'query')
    .map(([name, value]) => `${name}=${value.replaceAll(' ', '+')}`)
    .join('&')
  const url = PATH_SAMPLES.reduce((text, [name, value]) => text.replace(name, () => value), path)
  const json = JSON.stringify(example)?.replaceAll("'", "'\\''")
  const lines = [
    [
      'curl',
      method !== 'GET' && `-X ${method}`,
      `"$SITE${url}${query && `?${query}`}"`,
      security && (security.token ? '-H "$AUTH"' : '-b cookies.txt -H "Origin: $SITE"'),
    ]
      .filter(Boolean)
      .join(' '),
    ...examplesIn(operation, 'header').map(([name, value]) => `-H '${name}: ${value}'`),
    type && (isJson ? `--json '${json}'` : '--data-binary @photo.jpg'),
  ]
  return [{ language: 'sh', code: lines.filter(Boolean).join(' \\\n  ') }]
}

const patternOf = ({ path }: Described): string =>
  FAMILIES.reduce((text, [family, pattern]) => text.replace(family, pattern), path)

/** `same` is one route, or a family. */
function entryFor(heading: string, same: readonly Described[]): Entry {
  const first = same[0] as Described
  const summary = patternOf(first) === first.path && first.summary && `${first.summary}.`
  const query = parametersIn(first, 'query').map(({ name, schema, required }) =>
    keyText(name, [schema], required),
  )
  const facts = {
    Access: either(same.map(accessOf)),
    Query: query.join(', '),
    Body: bodyText(first),
  }
  return {
    heading,
    level: 3,
    text: [summary, first.description].filter(Boolean).join(' '),
    examples: curlFor(first),
    details: [
      Object.entries(facts)
        .flatMap(([name, text]) => (text ? `- ${name}: ${text}` : []))
        .join('\n'),
    ],
  }
}

/** By the route's own schemas, which check more than their JSON Schema says. */
const invalidExamples = ({ method, path, example = {}, ...schemas }: DeclaredRoute): Problem[] =>
  (['query', 'body'] as const).flatMap((key) => {
    const schema = schemas[key]
    const [issue] = (schema && key in example && v.safeParse(schema, example[key]).issues) || []
    const place = issue && [key, v.getDotPath(issue)].filter(Boolean).join('.')
    return issue
      ? { file: PAGE, message: `The example of ${method} ${path}, ${place}: ${issue.message}` }
      : []
  })

export const routeReference: Generator = async (regions) => {
  const { routes, paths } = await readSiteRoutes()
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, each]) => ({
      ...each,
      path,
      method: method.toUpperCase(),
    })),
  )
  const entries = Array.from(
    Map.groupBy(operations, (each) => `${each.method} ${patternOf(each)}`),
    ([heading, same]) => entryFor(heading, same),
  )

  const words = regions.flatMap((region) => region.words)
  const longestFirst = words.toSorted((a, b) => b.length - a.length)
  const byWord = Map.groupBy(entries, ({ heading }) =>
    longestFirst.find((word) => `${heading}/`.includes(` ${word}/`)),
  )
  const messages = [
    ...(byWord.get(undefined) ?? []).map(({ heading }) => `${heading} is not in docs/reference`),
    ...words.filter((word) => !byWord.has(word)).map((word) => `No route is below ${word}`),
    ...words
      .filter((word, at) => words.indexOf(word) < at)
      .map((word) => `${word} is listed twice`),
  ]
  return {
    entries: regions.map((region) => region.words.flatMap((word) => byWord.get(word) ?? [])),
    problems: [
      ...messages.map((message) => ({ file: PAGE, message })),
      ...entries.flatMap((entry) => gapsIn(entry, PAGE)),
      ...routes.flatMap(invalidExamples),
    ],
  }
}
