import { diffIndices } from 'node-diff3'

/** The parts from `from` up to `to` have become those from `nextFrom` up to `nextTo`. */
export interface Hunk {
  from: number
  to: number
  nextFrom: number
  nextTo: number
}

/** The ends that both have are left out first, since a diff of many equal parts takes quadratic time. */
export function diff(old: readonly string[], next: readonly string[]): Hunk[] {
  const shortest = Math.min(old.length, next.length)
  let [lead, tail] = [0, 0]
  while (lead < shortest && old[lead] === next[lead]) lead++
  while (lead + tail < shortest && old.at(-1 - tail) === next.at(-1 - tail)) tail++
  const middle = (parts: readonly string[]): string[] => parts.slice(lead, parts.length - tail)
  return diffIndices(middle(old), middle(next)).map(
    ({ buffer1: [at, count], buffer2: [nextAt, nextCount] }) => ({
      from: lead + at,
      to: lead + at + count,
      nextFrom: lead + nextAt,
      nextTo: lead + nextAt + nextCount,
    }),
  )
}
