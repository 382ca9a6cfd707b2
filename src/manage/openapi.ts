import * as v from 'valibot'
import { jsonSchemaOf } from '../core/schema/describe.ts'
import type { Access } from '../core/schema/scope.ts'
import { recordSchema } from '../core/utils/json.ts'
import { type Route, route } from './route.ts'

const problemSchema = v.object({
  type: v.string(),
  title: v.string(),
  status: v.number(),
  detail: v.string(),
  errors: v.array(
    v.object({ path: v.string(), message: v.string(), source: v.optional(v.literal('validate')) }),
  ),
})

function securityFor(access: Access): object[] {
  if (access === 'open' || access === 'anyone') return []
  return access === 'user' ? [{ session: [] }] : [{ token: [access] }, { session: [access] }]
}

function contentOf(
  schema: v.GenericSchema | undefined,
  type: string | undefined,
  example?: unknown,
): object | undefined {
  if (schema) return { content: { 'application/json': { schema: jsonSchemaOf(schema), example } } }
  return type ? { content: { [type]: { example } } } : undefined
}

function toOperation({
  method,
  path,
  summary,
  description,
  example = {},
  access,
  query,
  body,
  accepts,
  result,
  returns,
  status,
}: Route): object {
  const inPath = Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
    description:
      name === 'path'
        ? "The page's path without its first slash. Its slashes are not escaped."
        : undefined,
  }))
  const inQuery = Object.entries(query?.entries ?? {}).map(([name, schema]) => ({
    name,
    in: 'query',
    required: !v.is(schema, undefined),
    schema: jsonSchemaOf(schema),
    example: example.query?.[name],
  }))
  // Such as a signature, which the handler reads itself.
  const undeclared = (['query', 'headers'] as const).flatMap((key) =>
    Object.entries(example[key] ?? {})
      .filter(([name]) => key === 'headers' || !query?.entries[name])
      .map(([name, value]) => ({
        name,
        in: key === 'query' ? key : 'header',
        schema: { type: 'string' },
        example: value,
      })),
  )
  const request = contentOf(body, accepts, example.body)
  const response = contentOf(result, returns)
  return {
    operationId:
      method.toLowerCase() +
      path.replace(/^\/api\b/, '').replace(/\W+(\w?)/g, (_, first) => first.toUpperCase()),
    summary,
    description,
    security: securityFor(access),
    parameters: [...inPath, ...inQuery, ...undeclared],
    requestBody: request && { required: true, ...request },
    responses: {
      [status ?? (response ? 200 : 204)]: { description: 'Success', ...response },
      default: { $ref: '#/components/responses/problem' },
    },
  }
}

const describe = (routes: readonly Route[]): Record<string, unknown> => ({
  openapi: '3.1.0',
  info: {
    title: 'Flexedge',
    version: '1',
    description: "GET /api/schema has the fields of this site's templates.",
  },
  paths: Object.fromEntries(
    Array.from(
      Map.groupBy(routes, ({ path }) => path),
      ([path, same]) => [
        path,
        Object.fromEntries(same.map((each) => [each.method.toLowerCase(), toOperation(each)])),
      ],
    ),
  ),
  components: {
    securitySchemes: {
      token: { type: 'http', scheme: 'bearer' },
      session: { type: 'apiKey', in: 'cookie', name: '__Host-flexedge_session' },
    },
    responses: {
      problem: {
        description: 'An error, as an RFC 9457 problem document',
        content: { 'application/problem+json': { schema: jsonSchemaOf(problemSchema) } },
      },
    },
  },
})

export const openApiRoute = (routes: () => Promise<readonly Route[]>): Route =>
  route({
    method: 'GET',
    path: '/api/openapi.json',
    access: 'open',
    summary: 'Returns the OpenAPI description of all routes of this site',
    result: recordSchema,
    handle: async () => describe(await routes()),
  })
