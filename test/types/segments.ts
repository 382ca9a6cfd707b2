import { UrlSegments } from 'flexedge'
import { expectTypeOf } from 'vitest'

const segments = new UrlSegments(['sort', 'date'])

expectTypeOf([segments.get(), segments.get(-1), segments.get(/a/), segments.at(2)]).toEqualTypeOf<
  string[]
>()
expectTypeOf([
  segments.get('sort='),
  segments.get('=date'),
  segments.get('s(*)'),
  segments.get('#a#i'),
]).toEqualTypeOf<string[]>()
expectTypeOf([segments.get('sort'), segments.at(1, 'sort')]).toEqualTypeOf<number[]>()
expectTypeOf(segments.get('2026')).toEqualTypeOf<string | number>()
expectTypeOf(segments.get(String(1))).toEqualTypeOf<string | number>()
