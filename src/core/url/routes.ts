import { compileMatcher, explaining, type Matcher, stateless } from './pattern.ts'
import { isDelimited, translatePcre } from './pcre.ts'

/** The segments that a template takes: none, any, or those that fit one route of a list. */
export type Routes = boolean | readonly (string | RegExp)[]
export type SegmentTest = (segments: readonly string[]) => boolean

/** `key=`, `=value` and `key=value` stand for two segments. */
function compileStep(step: string): Matcher[] {
  const sides = step.split('=')
  if (step === '' || sides.length > 2) throw new SyntaxError(`"${step}" cannot match a segment`)
  // A route only asks whether a segment matches, so an empty capture must not read as a miss.
  return sides.map((side) => compileMatcher(side.includes('*') ? `(${side})` : side || '*'))
}

function compileRoute(route: string | RegExp): SegmentTest {
  if (typeof route !== 'string' || isDelimited(route)) {
    const regexp = typeof route === 'string' ? translatePcre(route).regexp : stateless(route)
    return (segments) => regexp.test(segments.join('/'))
  }
  const matchers = route.normalize().split('/').flatMap(compileStep)
  return (segments) =>
    segments.length === matchers.length &&
    segments.every((segment, index) => matchers[index]?.(segment))
}

export function compileRoutes(routes: Routes = false): SegmentTest {
  if (routes === true) return () => true
  const tests = (routes || []).map((route) => explaining(String(route), () => compileRoute(route)))
  return (segments) => segments.length === 0 || tests.some((test) => test(segments))
}
